(** Every step lowers a lexicographic measure, so there is no infinite run. *)

From Disperse.Proof Require Import Invariant Order.

(** An unsettled robot only moves on: from a free tree to a doomed one, and then to its collector. *)
Definition way_left t :=
  match t_phase t with
  | Dismantling _ => 0
  | Joining _ => t_spare t
  | _ => if t_locked t then t_spare t else 2 * t_spare t
  end.

(** Between two moves of robots, a traversal passes through its activities in one order. *)
Definition stages_left t :=
  match t_phase t with
  | Homing => if t_locked t then 1 else 10
  | Resting => if t_locked t then 0 else 9
  | Growing => 8 | Exploring _ _ => 7 | Returning _ => 6 | Informing _ => 5 | Awaiting _ => 4
  | Dismantling _ | Joining _ => 3
  | Gone => 0
  end.

Definition climb_left t := match t_phase t with Exploring _ d => d | _ => 0 end.

Definition measure s := (traversals s, total way_left s, total stages_left s, total climb_left s).

(** Faster than giving [lia] the whole order at once. *)
Ltac lex_by_parts := first [left; lia | right; split; [lia | lex_by_parts] | lia].

Lemma step_descends s i e s' : invariant s -> step larger s i e s' -> lex (measure s') (measure s).
Proof.
  intros I Hstep. unfold lex, measure, traversals.
  by_rule I Hstep; clear I.
  all: account; look_back; unfold way_left, stages_left, climb_left.
  all: cbn [t_phase t_size t_spare t_locked gone]; use_known.
  all: repeat match goal with
       | |- context [match t_phase ?t with _ => _ end] => destruct (t_phase t); try discriminate
       | |- context [if t_locked ?t then _ else _] => destruct (t_locked t); try discriminate
       end.
  all: try (intros; lex_by_parts).
  all: exfalso; clear - H1 P; intuition (discriminate || lia).
Qed.

Lemma no_infinite_run s : invariant s -> Acc (fun b a => exists i e, step larger a i e b) s.
Proof.
  assert (W : well_founded (fun b a => invariant a /\ exists i e, step larger a i e b)).
  { apply (ranked_wf _ _ measure). intros b a (I & i & e & S). eauto using step_descends. }
  induction (W s) as [s _ IH]. intros I. constructor. intros s' (i & e & S).
  apply IH; eauto using step_invariant.
Qed.
