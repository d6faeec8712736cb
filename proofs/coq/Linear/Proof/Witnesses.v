(** Runs that meet the hypotheses of the theorems, and a flawed one that breaks their conclusions. *)

From Disperse.Linear.Proof Require Import Fairness.

(** A path of four nodes, with two robots on each of the last two. *)
Definition path := {|
  graph := graph_of [[(1, 1)]; [(2, 1); (0, 0)]; [(3, 0); (1, 0)]; [(2, 0)]];
  placed v := if 2 <=? v then 2 else 0;
  least_id v := v |}.

Lemma path_valid : valid path.
Proof.
  constructor; auto.
  - intros [|[|[|[|v]]]] [|[|p]] u q V P E; cbn in V, P; try lia; inv E; cbn; auto 7.
  - intros inside C. pose proof (C 3 0) as A. pose proof (C 2 1) as B. pose proof (C 1 1) as D. clear C. cbn in A, B, D.
    vm_compute. destruct (inside 3), (inside 2), (inside 1), (inside 0); lia.
Qed.

Definition in_turn t := t mod 4.

Lemma no_party_appears rules i w j more : parties w j = None -> parties (turns rules i w more) j = None.
Proof.
  revert w. induction more as [|l more IH]; cbn; auto. intros w None. apply IH. unfold turn.
  destruct (parties w l) as [p|] eqn:P; auto. destruct (outcome_of _ _ _ _); cbn; auto; rewrite update_other;
    congruence.
Qed.

Lemma in_turn_is_fair rules : weakly_fair rules path in_turn.
Proof.
  intros i t. exists (i + t * 4). split; [lia|]. destruct (le_lt_dec 4 i) as [Far%Nat.ltb_ge|Near].
  - right. intros (p & P & _). destruct (run_goes_on rules path in_turn 0 (i + t * 4)) as [more E]; [lia|].
    rewrite E, no_party_appears in P; [easy|]. cbn. unfold launch. cbn [order path graph graph_of length].
    now rewrite Far.
  - left. unfold in_turn. now rewrite Nat.mod_add, Nat.mod_small.
Qed.

Local Ltac computed := vm_compute; reflexivity.
Local Ltac waits := do 2 eexists; split; [computed|split; computed].

Lemma lock_and_wait : exists i schedule t locker victim p,
  valid i /\ weakly_fair (linear false) i schedule /\ let w := run (linear false) i schedule t in
  parties w locker = Some p /\ prey_of (memory p) <> None /\
  outcome_of (linear false) i w p = Waited /\ may_wait_for w locker victim.
Proof.
  exists path, in_turn, 20, 3, 2. eexists. cbv zeta.
  splits; [apply path_valid|apply in_turn_is_fair|computed|discriminate|computed|waits].
Qed.

(** Only the parties 2 and 3 exist, so one of the two orders is a round. *)
Lemma endless_rounds : exists i u v, valid i /\ u < v < order i /\ 0 < placed i u /\ 0 < placed i v /\ forall t,
  exists w,
  after_rounds (linear false) i t w.
Proof.
  exists path, 2, 3. splits; [apply path_valid|vm_compute; lia..|]. induction t as [|t [w IH]]; [eexists; constructor|].
  assert (Few : forall j, parties w j <> None -> j = 2 \/ j = 3).
  { destruct (@epochs_are_reachable (Build_Setting false path path_valid) _ _ (rounds_are_epochs _ _ _ _ IH))
      as [more ->].
    intros [|[|[|[|j]]]] P; auto; destruct P; now apply no_party_appears. }
  set (first := if label_of w 2 <=? label_of w 3 then [3; 2] else [2; 3]).
  eexists. apply (next_round _ _ _ _ (filter (fun j => if parties w j then true else false) first) IH). split; [|split].
  - apply NoDup_filter. unfold first. destruct (_ <=? _); repeat constructor; cbn; lia.
  - intros j. rewrite filter_In. specialize (Few j). unfold first.
    destruct (parties w j); [|easy]. split; [easy|]. intros []%Few; destruct (_ <=? _); cbn; auto.
  - unfold first. destruct (Nat.leb_spec (label_of w 2) (label_of w 3)); cbn; destruct (parties w 2), (parties w 3);
      repeat (lia || constructor).
Qed.

Lemma tie_deadlock : exists i schedule t, let flawed := with_flaw NoTiebreak (linear false) in
  valid i /\ weakly_fair flawed i schedule /\ ~ safe flawed i schedule t /\
  forall u, t <= u -> ~ dispersed i (run flawed i schedule u).
Proof.
  exists path, in_turn, 16. intros flawed. splits; [apply path_valid|apply in_turn_is_fair|..].
  - intros Safe. apply (no_cyclic_wait _ _ _ _ Safe 2), t_trans with 3; apply t_step; waits.
  - assert (Stuck : forall j, ~ can_act flawed path (run flawed path in_turn 16) j).
    { intros [|[|[|[|j]]]] (p & P & Acts & _); vm_compute in P; inv P; apply Acts; computed. }
    intros u Later. replace (run flawed path in_turn u) with (run flawed path in_turn 16).
    + intros [None _]. specialize (None 2). vm_compute in None. discriminate.
    + induction Later as [|u _ IH]; auto.
      change (run flawed path in_turn (S u)) with (turn flawed path (run flawed path in_turn u) (in_turn u)).
      rewrite <- IH. symmetry. apply turn_of_the_unable, Stuck.
Qed.
