(** Particular runs: a cycle of meetings, a deadlock without the tie-break, and a costly chain. *)

From Disperse.Proof Require Import Checker Invariant Counting.

Lemma meeting_cycle : exists s, reachable larger s /\ meets s 0 1 /\ meets s 1 0.
Proof.
  eexists; split.
  - exists [2; 2]. eexists.
    apply (play_sound _ _ larger_sound [(0, MeetWith 1 0); (1, MeetWith 0 0)]). reflexivity.
  - split; now left.
Qed.

Lemma tie_deadlock : exists s, reachable not_smaller s /\
  waits_for s 0 1 /\ waits_for s 1 0 /\ forall i e s', ~ step not_smaller s i e s'.
Proof.
  exists [T (Awaiting 1) 1 1 true; T (Awaiting 0) 1 1 true]. repeat split; try now apply ForVictim.
  - exists [2; 2], []. apply play_sound with (beatsb := fun s i j => size s j <=? size s i)
      (moves := [(0, MeetWith 1 0); (1, MeetWith 0 0);
                 (0, Proceed); (1, Proceed); (0, Proceed); (1, Proceed)]); trivial.
    intros s i j; apply Nat.leb_le.
  - intros [|[|[|i]]] e s' S; destruct S as [| | | | | | | |j [= <-]| | | | | | | |]; discriminate.
Qed.

(** * A chain whose sizes add up to at least k^2 / 25

    A champion of size n meets a single node that a newcomer has locked, and gives its unsettled
    robots away. The newcomer collects them, grows to size n, and subsumes the champion. That takes
    three new robots, and can be done n times. *)

Definition costs s c x := exists log s', run larger s log s' /\ x <= chain_sizes c log.

Lemma costs_step i s e t c x : step larger s i e t ->
  costs t (successor c e) (x - chain_sizes c e) -> costs s c x.
Proof.
  intros S (log & s' & R & L). exists (e ++ log), s'. split; [econstructor; eauto|].
  destruct (chain_app _ _ _ _ c log S) as [-> _]. lia.
Qed.

(** The three traversals of a round stand at labels [n], [n+1] and [n+2]. *)
Definition from n (s : state) := repeat gone n ++ s.

Lemma get_from n s i : get (from n s) (n + i) = get s i.
Proof. now induction n. Qed.

Lemma update_from n s i f : update (n + i) f (from n s) = from n (update i f s).
Proof. induction n; cbn; trivial. now f_equal. Qed.

Lemma from_more n s : from n (gone :: gone :: s) = from (n + 2) s.
Proof. unfold from. now rewrite repeat_app, <- app_assoc. Qed.

Lemma no_guest n a b c rest j : visits j a || visits j b || visits j c = false ->
  forall g, ~ guest_of (from n (a :: b :: c :: start rest)) g j.
Proof.
  intros [[A B]%orb_false_iff C]%orb_false_iff g G%visitsP. revert g G.
  induction n as [|n IH]; [|intros [|g]; [easy | apply IH]].
  intros [|[|[|g]]]; try (cbn [get from repeat app nth]; congruence).
  change (visits j (get (start rest) g) = true -> False). rewrite get_start.
  now destruct (nth g rest 0) as [|[|]].
Qed.

Ltac evaluate :=
  unfold_changes; unfold_fields; rewrite ?update_from, ?get_from;
  cbn [get nth update hd tl t_phase t_size t_spare t_locked successor chain_sizes].

Ltac guard_holds :=
  solve [apply no_guest; cbn; repeat compare_labels; easy || lia | evaluate; solve [reflexivity | easy | lia | auto]].

(** Takes one step by the given rule. *)
Ltac take actor rule :=
  eapply (costs_step actor); [eapply rule; guard_holds|]; evaluate; rewrite ?Nat.sub_0_r.

Lemma costs_growth n a b rest c x more : forall d u,
  costs (from n (a :: b :: T Growing (more + d) (S u) false :: rest)) c x ->
  costs (from n (a :: b :: T Growing d (more + S u) false :: rest)) c x.
Proof.
  induction more as [|more IH]; trivial. intros d u C. take (n + 2) Settle.
  replace (S more + S u - 1) with (more + S u) by lia. apply IH.
  now replace (more + (d + 1)) with (S more + d) by lia.
Qed.

Fixpoint newcomers rounds := match rounds with 0 => [] | S r => 1 :: 2 :: newcomers r end.

Lemma costs_rounds d rounds : 0 < d -> forall n u x, d <= u -> x <= rounds * S d ->
  costs (from n (T Growing (S d) u false :: start (newcomers rounds))) (n + 0) x.
Proof.
  intros D. induction rounds as [|r IH]; intros n u x U X.
  { do 2 eexists; split; [constructor | cbn; lia]. }
  change (start (newcomers (S r))) with (T Resting 1 0 false :: T Growing 1 1 false :: start (newcomers r)).
  take (n + 2) (fun b s i => Meet b s i (n + 1) 0). take (n + 2) Lock.
  take (n + 0) (fun b s i => Meet b s i (n + 1) 0). take (n + 0) TurnBack.
  take (n + 0) (fun b s i => Give b s i (n + 1) u).
  take (n + 2) Inform. take (n + 2) Dismantle. take (n + 2) Absorb.
  repeat (compare_labels; [lia|]). take (n + 2) Resume.
  replace (1 + (1 + (0 + u))) with (d + S (S u - d)) by lia. apply costs_growth.
  take (n + 2) (fun b s i => Meet b s i (n + 0) 0). take (n + 2) Lock.
  take (n + 2) Inform. take (n + 2) Dismantle. take (n + 2) Absorb.
  compare_labels. take (n + 2) Resume.
  rewrite from_more, Nat.add_1_r. rewrite (plus_n_O (n + 2)) at 2. apply IH; cbn in X; lia.
Qed.

Lemma costly_chain n : 1 < n -> exists sources log s c,
  run larger (start sources) log s /\ list_sum sources = 5 * n /\ n * n <= chain_sizes c log.
Proof.
  destruct n as [|d]; [lia|]. intros D. set (sources := 0 :: 0 :: S (d + S d) :: newcomers (S d)).
  assert (C : costs (start sources) 2 (S d * S d)).
  { replace (start sources) with (from 0 (gone :: gone :: T Growing 1 (d + S d) false :: start (newcomers (S d))))
      by now destruct d.
    apply costs_growth. rewrite from_more, Nat.add_1_r. apply (costs_rounds d (S d)) with (n := 2); lia. }
  destruct C as (log & s & R & L). exists sources, log, s, 2. repeat split; trivial.
  assert (N : forall r, list_sum (newcomers r) = 3 * r) by (induction r; simpl; lia).
  change (S (d + S d) + list_sum (newcomers (S d)) = 5 * S d). rewrite N. lia.
Qed.
