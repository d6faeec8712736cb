(** Deciding steps by computation. Everything here is proved sound against Protocol.v, so a reader
    need not trust it: the examples and the exported steps of the Rust rest on it. *)

From Disperse.Proof Require Import States.

Scheme Equality for activity.

Definition activity_is s i a := activity_beq (phase s i) a.
Lemma activity_isP s i a : activity_is s i a = true <-> phase s i = a.
Proof. split; [apply internal_activity_dec_bl | apply internal_activity_dec_lb]. Qed.

Definition largerb s i j := (size s j <? size s i) || (size s j =? size s i) && (j <? i).
Lemma largerP s i j : largerb s i j = true <-> larger s i j.
Proof.
  unfold largerb, larger. now rewrite orb_true_iff, andb_true_iff, !Nat.ltb_lt, Nat.eqb_eq.
Qed.
Definition larger_sound s i j := proj1 (largerP s i j).

Definition visits j t := match host_of (t_phase t) with Some h => h =? j | None => false end.
Lemma visitsP s g j : visits j (get s g) = true <-> guest_of s g j.
Proof.
  unfold visits, guest_of, phase. destruct (host_of _); [|easy].
  rewrite Nat.eqb_eq; split; congruence.
Qed.

Definition deserted s j := negb (existsb (visits j) s).
Lemma deserted_sound s j : deserted s j = true -> forall g, ~ guest_of s g j.
Proof.
  intros H%negb_true_iff g G%visitsP. now rewrite (none_found _ _ H) in G.
Qed.

(** * One step *)

(** A move picks one rule among those that the actor's activity allows. *)
Inductive move :=
| Proceed  (* the one rule that needs no choice *)
| SettleOne | MeetWith (host : label) (togo : nat) | ClimbTo (togo : nat) | GoBack | Carry (robots : nat).

Section Moves.
Variables (beats : state -> label -> label -> Prop) (beatsb : state -> label -> label -> bool).
Hypothesis beatsb_sound : forall s i j, beatsb s i j = true -> beats s i j.

Local Notation "'when' guard 'logs' e 'gives' s" := (if guard then Some (e, s) else None)
  (at level 200, only parsing).

Definition perform (s : state) (i : label) (m : move) : option (list event * state) :=
  match phase s i, m with
  | Growing, SettleOne => when 1 <? spare s i logs [] gives settle i s
  | Growing, Proceed => Some ([], become i Resting (settle i s))
  | Growing, MeetWith j d =>
      when negb (j =? i) && negb (activity_is s j Gone) logs [] gives become i (Exploring j d) s
  | Resting, Proceed => when negb (locked s i) && (0 <? spare s i) logs [] gives become i Growing s
  | Exploring j d, ClimbTo d' => when d' <? d logs [] gives become i (Exploring j d') s
  | Exploring j _, GoBack =>
      when beatsb s j i || (locked s j || is_joining (phase s j))
      logs [] gives become i (Returning j) s
  | Exploring j 0, Proceed =>
      when beatsb s i j && has_stopped (phase s j) && negb (locked s j)
      logs [] gives become i (Informing j) (lock j s)
  | Informing j, Proceed => Some ([], become i (Awaiting j) s)
  | Awaiting j, Proceed => when activity_is s j Resting logs [] gives become i (Dismantling j) s
  | Dismantling j, Carry n => when (0 <? n) && (n <=? spare s j) logs [] gives hand n j i s
  | Dismantling j, Proceed =>
      when deserted s j logs [Subsumed j i (size s j)] gives become i Homing (subsume j i s)
  | Homing, Proceed => if locked s i then Some ([], become i Resting s) else Some ([], become i Growing s)
  | Returning j, Proceed =>
      if locked s i then Some ([], become i Homing s)
      else when beatsb s j i logs [] gives become i (Joining j) s
  | Returning j, Carry n =>
      when negb (locked s i) && beatsb s i j && (0 <? n) && (n <=? spare s i)
      logs [Gave i n] gives become i Resting (hand n i j s)
  | Joining j, Proceed => when deserted s i logs [Subsumed i j (size s i)] gives subsume i j s
  | _, _ => None
  end.

Lemma perform_sound s i m e s' : perform s i m = Some (e, s') -> step beats s i e s'.
Proof.
  unfold perform. destruct (phase s i) eqn:E, m; try discriminate.
  all: repeat match goal with
       | |- match ?x with _ => _ end = _ -> _ => destruct x eqn:?; try discriminate
       end; intros [= <- <-].
  all: repeat match goal with
       | H : _ && _ = true |- _ => apply andb_true_iff in H as []
       | H : _ || _ = true |- _ => apply orb_true_iff in H as []
       | H : negb _ = true |- _ => apply negb_true_iff in H
       | H : (_ <? _) = true |- _ => apply Nat.ltb_lt in H
       | H : (_ <=? _) = true |- _ => apply Nat.leb_le in H
       | H : (_ =? _) = false |- _ => apply Nat.eqb_neq in H
       | H : activity_is _ _ _ = true |- _ => apply activity_isP in H
       | H : activity_is _ _ _ = false |- _ => rewrite <- not_true_iff_false, activity_isP in H
       end.
  all: econstructor; solve [unfold doomed; eauto using deserted_sound].
Qed.

Fixpoint play (s : state) (moves : list (label * move)) : option (list event * state) :=
  match moves with
  | [] => Some ([], s)
  | (i, m) :: rest =>
      match perform s i m with
      | Some (e, s') => option_map (fun r => (e ++ fst r, snd r)) (play s' rest)
      | None => None
      end
  end.

Lemma play_sound moves : forall s log s', play s moves = Some (log, s') -> run beats s log s'.
Proof.
  induction moves as [|[i m] rest IH]; cbn [play]; intros s log s'.
  - intros [= <- <-]. constructor.
  - destruct (perform s i m) as [[e t]|] eqn:E; [|discriminate].
    destruct (play t rest) as [[l u]|] eqn:F; [|discriminate].
    intros [= <- <-]. econstructor; eauto using perform_sound.
Qed.
End Moves.

(** * A few steps between two given states *)

Definition same (a b : traversal) :=
  if activity_beq (t_phase a) (t_phase b)
  then (t_size a =? t_size b) && (t_spare a =? t_spare b) && eqb (t_locked a) (t_locked b)
  else false.
Lemma same_sound a b : same a b = true -> a = b.
Proof.
  destruct a as [p d u l], b as [p' d' u' l']; unfold same; cbn [t_phase t_size t_spare t_locked].
  destruct (activity_beq _ _) eqn:E; [apply internal_activity_dec_bl in E | discriminate].
  rewrite !andb_true_iff, !Nat.eqb_eq, eqb_true_iff. intuition congruence.
Qed.

Fixpoint same_state (s t : state) :=
  match s, t with
  | [], [] => true
  | a :: s, b :: t => if same a b then same_state s t else false
  | _, _ => false
  end.
Lemma same_state_sound s : forall t, same_state s t = true -> s = t.
Proof.
  induction s as [|a s IH]; intros [|b t]; try easy; cbn [same_state].
  destruct (same a b) eqn:E; [|easy]. intros H. f_equal; auto using same_sound.
Qed.

(** The moves worth trying. Leaving one out could only make the checker refuse more. *)
Definition candidates (s goal : state) (i : label) : list move :=
  let togo := match phase goal i with Exploring _ d => d | _ => 0 end in
  Proceed :: match phase s i with
  | Growing => SettleOne :: map (fun j => MeetWith j togo) (seq 0 (length s))
  | Exploring _ _ => [ClimbTo togo; GoBack]
  | Dismantling j => map Carry (seq 1 (spare s j))
  | Returning _ => map Carry (seq 1 (spare s i))
  | _ => []
  end.

(** [existsb] that stops at the first success under call by value. *)
Fixpoint any {A} (p : A -> bool) (l : list A) :=
  match l with [] => false | x :: r => if p x then true else any p r end.
Lemma any_sound A (p : A -> bool) l : any p l = true -> exists x, p x = true.
Proof. induction l as [|x r IH]; [easy|]; cbn. destruct (p x) eqn:E; eauto. Qed.

Fixpoint leads (fuel : nat) (i : label) (s goal : state) : bool :=
  if same_state s goal then true else
  match fuel with
  | 0 => false
  | S fuel => any (fun m => match perform largerb s i m with
                            | Some (_, s') => leads fuel i s' goal
                            | None => false
                            end) (candidates s goal i)
  end.

Lemma leads_sound fuel i goal : forall s, leads fuel i s goal = true -> exists log, run larger s log goal.
Proof.
  induction fuel as [|fuel IH]; intros s; cbn [leads]; destruct (same_state s goal) eqn:E; try easy.
  1, 2: apply same_state_sound in E as ->; eexists; constructor.
  intros [m H]%any_sound. destruct (perform largerb s i m) as [[e s']|] eqn:F; [|easy].
  destruct (IH _ H) as [log R]. exists (e ++ log). econstructor; [|exact R].
  exact (perform_sound _ _ larger_sound _ _ _ _ _ F).
Qed.

(** * The end *)

Definition unfinished t :=
  match t_phase t with Resting | Gone => t_locked t || (0 <? t_spare t) | _ => true end.

Lemma all_finished s : (forall i, unfinished (get s i) = false) -> dispersed s.
Proof.
  intros D i. specialize (D i). unfold unfinished in D. unfold_fields.
  destruct (t_phase _); try easy; apply orb_false_iff in D as [L S%Nat.ltb_ge]; intuition lia.
Qed.

(** * Waiting *)

Definition waitsb s i j :=
  match phase s i with
  | Exploring h d =>
      match phase s j with
      | Exploring h' d' => (h' =? h) && (d' <? d)
      | Returning h' | Informing h' => (h' =? h) && (0 <? d)
      | _ => false
      end
  | Awaiting v => (v =? j) && negb (activity_is s j Resting)
  | Dismantling v => visits v (get s j)
  | Joining _ => visits i (get s j)
  | _ => false
  end.

Lemma waitsP s i j : waitsb s i j = true <-> waits_for s i j.
Proof.
  unfold waitsb; split.
  - destruct (phase s i) eqn:E; try easy.
    + destruct (phase s j) eqn:F; try easy; intros [->%Nat.eqb_eq L%Nat.ltb_lt]%andb_true_iff;
        eauto using waits_for.
    + intros [->%Nat.eqb_eq N%negb_true_iff]%andb_true_iff.
      rewrite <- not_true_iff_false, activity_isP in N. now apply ForVictim.
    + intros G%visitsP; eauto using waits_for.
    + intros G%visitsP; eauto using waits_for.
  - intros [h d d' -> -> L|h d -> L [-> | ->]| -> N|v -> G|h -> G]; rewrite ?Nat.eqb_refl;
      try (now apply Nat.ltb_lt); try now apply visitsP.
    apply negb_true_iff. now rewrite <- not_true_iff_false, activity_isP.
Qed.
