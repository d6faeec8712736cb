(** An event is a change of a party's role, such as meeting, locking or parking. There are only a few for each
    source, so nearly all epochs are quiet: in them everybody goes on with what it is doing. *)

From Coq Require Export ZArith.
From Disperse.Linear.Proof Require Export Watch.

Section Events.
  Context `{Scale}.

  Variant Role :=
  | Grows (T : nat) | Descends (m : Meeting) | Ascends (m : Meeting) | Withdraws (m : Meeting)
  | Rises (m : Meeting) (inward : bool) | Tours (m : Meeting) (inward : bool) | Rides (T : nat)
  | Just (task : Task).

  Definition role task := match task with
    | Grower T _ _ (Departing | Trying _ | Returning _) => Grows T
    | Explorer m (Descending _ | Peeking _ _) => Descends m
    | Explorer m (Ascending _ _) => Ascends m
    | Explorer m (Withdrawing _ _) => Withdraws m
    | Collector m b _ _ (Rising _) => Rises m b
    | Collector m b _ _ _ => Tours m b
    | Rider T _ _ _ => Rides T
    | _ => Just task
    end.

  (** A rider that has pinned a doomed node will park there. *)
  Definition freedom (t : Tree) x stage := match stage with
    | Standing => if doomed_at t x then 0 else 2
    | Missed => if doomed_at t x then 1 else 2
    | Fetching _ y => if doomed_at t y then 1 else 2
    | Reaching _ _ => 2
    end.

  (** Only dooming a tree leads to a higher level. *)
  Definition level (f : Forest) task := match task with
    | Idle => 0
    | Grower _ _ _ (Rejoining true) => 1
    | Rider T true x stage => 1 + freedom (f T) x stage
    | Explorer _ Unpinning => 2
    | Explorer _ (Homing _) => 4
    | Explorer _ (Ascending _ _) => 5
    | Explorer _ (Descending _ | Peeking _ _) => 6
    | Explorer _ Scouting => 7
    | Explorer _ Blocking => 8
    | Grower _ _ _ (Rejoining false) => 10
    | Grower _ _ _ _ => 9
    | Rider T false x stage => 10 + freedom (f T) x stage
    | Collector _ _ _ _ (Rising _) => 14
    | Collector _ _ _ _ _ => 13
    | Explorer _ (Withdrawing _ _) => 15
    | Explorer _ (Holding _ _) => 16
    end.

  Definition is_alive (t : Tree) := match fate t with Alive => true | _ => false end.

  Definition events_left (s : State) :=
    sum labels (fun T => if is_alive (s T) then 11 else 0) + sum nodes (fun i => level s (tasks s i)).

  Lemma level_le f task : level f task <= 16.
  Proof. destruct task as [|? ? ? [| | |[]]|? []|? ? ? ? []|? [] ? []]; cbn; try destruct (doomed_at _ _); lia. Qed.

  Lemma freedom_shrinks t t' x stage : becomes t t' -> freedom t' x stage <= freedom t x stage.
  Proof.
    intros [_ _ Stays _]. destruct stage as [| | |p y]; cbn; auto; [specialize (Stays x)..|specialize (Stays y)];
      destruct (doomed_at t _), (doomed_at t' _); lia.
  Qed.

  Lemma level_shrinks (f f' : Forest) task : (forall T, becomes (f T) (f' T)) -> level f' task <= level f task.
  Proof.
    intros B. destruct task as [| | | |T [] x stage]; auto; pose proof (freedom_shrinks _ _ x stage (B T)); cbn; lia.
  Qed.

  Record quiet i (s s' : State) : Prop := {
    quiet_steps :> steps i s s';
    own_role : role (tasks s' i) = role (tasks s i);
    own_level : level s (tasks s' i) = level s (tasks s i);
    same_status T : head_of (s' T) = head_of (s T) /\ fate (s' T) = fate (s T) }.

  Lemma same_role i j s s' : quiet j s s' -> role (tasks s' i) = role (tasks s i).
  Proof. intros Q. destruct (Nat.eq_dec i j) as [->|]; [apply Q|now rewrite (bystander _ _ _ Q)]. Qed.

  Lemma rule_is_quiet_or_event f task moves f' task' : Ready f task -> rule f task moves f' task' ->
    role task' = role task /\ level f task' = level f task /\ dooms task task' = None /\
      (forall T, head_of (f' T) = head_of (f T) /\ fate (f' T) = fate (f T)) \/
    level f task' < level f task + if dooms task task' then 11 else 0.
  Proof.
    intros [OK _ K C] R.
    examine R K C; note_alive OK; clear C; try destruct gift; try destruct yields; try (destruct b; [right; cbn; lia|]);
      cbn [level freedom dooms takes role];
      repeat match goal with |- context [if doomed_at ?t ?x then _ else _] => destruct (doomed_at t x) eqn:? end;
      try first [right; clear; lia|left; splits; auto; intros V; try on_changed_tree V; now split|congruence].
    all: exfalso; intuition congruence.
  Qed.

  Lemma step_is_quiet_or_event i s s' : steps i s s' ->
    events_left s' < events_left s \/ events_left s' <= events_left s /\ quiet i s s'.
  Proof.
    intros Step. pose proof (before _ _ _ Step) as W. pose proof (fun T => step_fates _ _ _ T Step) as Fates.
    pose proof (fun task => level_shrinks s s' task (fun T => step_becomes _ _ _ T Step)) as Shrinks.
    pose proof (fun d e => step_in_sum i s s' (level s) (level s') d e Step eq_refl eq_refl (fun j _ => Shrinks _))
      as Levels.
    specialize (Shrinks (tasks s' i)). unfold events_left.
    assert (Trees : sum labels (fun T =>
      if is_alive (s' T) then 11 else 0) + (if dooms (tasks s i) (tasks s' i) then 11 else 0)
      <= sum labels (fun T => if is_alive (s T) then 11 else 0)).
    { unfold is_alive. destruct (dooms _ _) as [V|].
      - apply sum_pays with V; [apply (labelled s V W); destruct (Fates V); intuition congruence|]. intros T _.
        destruct (Fates T) as [([= ->] & -> & ->)|[? [->|[-> ->]]]]; goal_cases; lia || congruence.
      - rewrite Nat.add_0_r. apply sum_le. intros T _. destruct (Fates T) as [[[=] _]|[_ [->|[-> ->]]]]; lia. }
    destruct (actor _ _ _ Step) as [[-> _]|[moves R]]; [right; split; [|constructor]; auto|].
    destruct (rule_is_quiet_or_event _ _ _ _ _ (all_ready s W i) R) as [(? & ? & _ & ?)|Event].
    - right. split; [specialize (Levels 0 0); lia|now constructor].
    - left. specialize (Levels 1 (if dooms (tasks s i) (tasks s' i) then 11 else 0)). lia.
  Qed.

  (** * Epochs *)

  Section Epochs.
    Variable R : nat -> State -> State -> Prop.

    Inductive plays : list nat -> State -> State -> Prop :=
    | plays_nothing s : plays [] s s
    | plays_step i order s s1 s' : R i s s1 -> plays order s1 s' -> plays (i :: order) s s'.

    Definition epoch s s' := exists order, plays order s s' /\ forall i, tasks s i <> Idle -> In i order.

    Fixpoint epochs n s s' := match n with 0 => s' = s | S n => exists s1, epoch s s1 /\ epochs n s1 s' end.

    Lemma plays_app a b s s1 s' : plays a s s1 -> plays b s1 s' -> plays (a ++ b) s s'.
    Proof. induction 1; cbn; eauto using plays_step. Qed.

    Lemma epochs_add a b s s' : epochs (a + b) s s' <-> exists s1, epochs a s s1 /\ epochs b s1 s'.
    Proof.
      revert s. induction a as [|a IH]; cbn; intros s; [split; [eauto|now intros (? & -> & ?)]|].
      split; [intros (? & ? & (? & ? & ?)%IH); eauto|intros (? & (s1 & ? & ?) & ?); exists s1; rewrite IH; eauto].
    Qed.

    Section Stable.
      Variable P : State -> Prop.
      Hypothesis Stable : forall i s s', R i s s' -> P s -> P s'.

      Lemma plays_keep order s s' : plays order s s' -> P s -> P s'.
      Proof. induction 1; eauto. Qed.

      Lemma epochs_keep n : forall s s', epochs n s s' -> P s -> P s'.
      Proof. induction n; cbn; [congruence|]. intros s s' (? & (? & ? & _) & ?). eauto using plays_keep. Qed.
    End Stable.

    (** [P] holds until [Q] does, at the latest after a step of the party [i]. *)
    Lemma served (P Q : State -> Prop) i s s' : epoch s s' -> P s -> (tasks s i = Idle -> Q s) ->
      (forall j s s', R j s s' -> Q s -> Q s') -> (forall j s s', R j s s' -> P s -> Q s' \/ j <> i /\ P s') -> Q s'.
    Proof.
      intros (order & Play & All) Now Idles Stays Until.
      assert (Q s \/ In i order) as [|Listed] by (specialize (All i); destruct (tasks s i); auto; right; now apply All).
      { eauto using (plays_keep Q). }
      clear All Idles. induction Play as [|j order s s1 s' Step Rest IH]; [easy|].
      destruct (Until _ _ _ Step Now) as [|[]]; [eauto using (plays_keep Q)|]. destruct Listed; [easy|auto].
    Qed.

    (** While [Context] holds and [gain] stands still, each step of the party [i] burns [fuel]. *)
    Lemma helpful (Context : State -> Prop) (gain : State -> Z) (fuel : State -> nat) i :
      (forall s, Context s -> tasks s i = Idle -> fuel s = 0) ->
      (forall j s s', R j s s' -> Context s ->
        Context s' /\ (gain s <= gain s')%Z /\ (gain s' = gain s -> fuel s' <= fuel s - one_if j i)) ->
      forall n s s', epochs n s s' -> Context s ->
      Context s' /\ (gain s <= gain s')%Z /\ (gain s' = gain s -> fuel s' <= fuel s - n).
    Proof.
      intros Idles Step. induction n as [|n IH]; cbn; [intros s ? -> ?; splits; auto; lia|].
      intros s s' (s1 & First & Rest) Now.
      pose (P d s1 := Context s1 /\ (gain s <= gain s1)%Z /\ (gain s1 = gain s -> fuel s1 <= fuel s - d)).
      assert (P 1 s1) as (Next & ? & ?); [|destruct (IH _ _ Rest Next) as (? & ? & ?); splits; auto; lia].
      apply (served (P 0) (P 1) i s s1 First); unfold P.
      - splits; auto; lia.
      - intros E%Idles; splits; auto; lia.
      - intros j a b Move [[]%(Step _ _ _ Move) ?]. split; auto; lia.
      - intros j a b Move [[]%(Step _ _ _ Move) ?]. unfold one_if in *.
        destruct (Nat.eqb_spec j i); [left|right]; splits; auto; lia.
    Qed.
  End Epochs.

  Lemma epochs_are_quiet_or_eventful n : forall s s', epochs steps n s s' ->
    events_left s' < events_left s \/ events_left s' <= events_left s /\ epochs quiet n s s'.
  Proof.
    assert (Plays : forall order s s', plays steps order s s' ->
      events_left s' < events_left s \/ events_left s' <= events_left s /\ plays quiet order s s').
    { induction 1 as [|? ? ? ? ? [|[]]%step_is_quiet_or_event _ [|[]]]; try lia; right;
        (split; [lia|econstructor; eauto]). }
    induction n as [|n IH]; cbn; [intros ? ? ->; auto|].
    intros s s' (s1 & (order & [|[]]%Plays & ?) & [|[]]%IH); try lia. right. split; [lia|]. unfold epoch. eauto.
  Qed.

  Lemma quiet_epochs_keep n s s' : epochs quiet n s s' -> Watched s -> Watched s' /\
    (forall i, role (tasks s' i) = role (tasks s i)) /\ forall T, fate (s' T) = fate (s T).
  Proof.
    intros E W. pattern s'. apply (epochs_keep quiet) with (2 := E); auto. intros j a b Q (_ & Roles & Fates).
    splits; [apply Q|intros i; now rewrite (same_role _ _ _ _ Q)|intros T; rewrite <- Fates; apply Q].
  Qed.

  (** The party's next step is an event. *)
  Definition urgent (f : Forest) task := match task with
    | Grower _ _ _ (Rejoining _) | Explorer _ (Blocking | Scouting | Homing _ | Unpinning) => True
    | Explorer m (Holding _ _) => head_of (f (host m)) = Resting
    | Rider T _ x stage => freedom (f T) x stage < 2
    | _ => False
    end.

  Lemma nobody_is_urgent n s s' i : epochs quiet (S n) s s' -> ~ urgent s (tasks s i).
  Proof.
    intros (s1 & First & _) U. apply (served quiet (fun s => urgent s (tasks s i)) (fun _ => False) i s s1 First); auto.
    { intros E. now rewrite E in U. }
    clear. intros j s s' [Step Role Level Status] U. destruct (Nat.eq_dec j i) as [->|Other]; [left|right; split; auto].
    - destruct (actor _ _ _ Step) as [[_ [E|Held]]|[moves R]];
        [now rewrite E in U|now destruct (tasks s i) as [| |? []| |]|].
      destruct R; try easy; destruct gift; cbn in U, Level; repeat destruct (doomed_at _ _); (easy || lia).
    - rewrite (bystander _ _ _ Step) by auto. destruct (tasks s i) as [| |m []| |T ? x stage]; auto; cbn in *.
      + now rewrite (proj1 (Status _)).
      + pose proof (freedom_shrinks _ _ x stage (step_becomes _ _ _ T Step)). lia.
  Qed.
End Events.
