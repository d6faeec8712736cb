(** What [disperse export-coq] asks Coq to confirm. It lists what its searches saw, in terms of the
    states of Protocol.v, and [confirm] proves by computation that the protocol allows all of it. *)

From Disperse Require Export Protocol.
From Disperse.Proof Require Import States Checker.

Inductive observation :=
| Start (s : state)               (* no step that was seen leads here *)
| Step (s s' : state)             (* one turn of one party *)
| Wait (s : state) (i j : label)  (* an edge of the wait-for graph *)
| Still (s : state).              (* no robot can act *)

Definition allowed o :=
  match o with
  | Start s => exists sources, s = start sources
  | Step s s' => exists log, run larger s log s'
  | Wait s i j => waits_for s i j
  | Still s => dispersed s
  end.

(** A turn may take two rules at once, as when a locker finds its victim at rest. *)
Definition allowedb o :=
  match o with
  | Start s => same_state s (start (map (fun t => t_size t + t_spare t) s))
  | Step s s' => any (fun i => leads 2 i s s') (seq 0 (length s))
  | Wait s i j => waitsb s i j
  | Still s => negb (existsb unfinished s)
  end.

Theorem checker_is_sound seen : find (fun o => negb (allowedb o)) seen = None -> Forall allowed seen.
Proof.
  intros N. apply Forall_forall. intros o A%(find_none _ _ N)%negb_false_iff. destruct o; cbn [allowedb] in A.
  - eexists. apply same_state_sound, A.
  - apply any_sound in A as [i A]. exact (leads_sound _ _ _ _ A).
  - now apply waitsP.
  - apply negb_true_iff in A. now apply all_finished, none_found.
Qed.

Add Printing Constructor traversal.

Ltac confirm :=
  apply checker_is_sound; vm_compute;
  lazymatch goal with
  | |- Some ?o = None => fail "The protocol does not allow" o
  | |- _ => reflexivity
  end.
