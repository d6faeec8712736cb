(** Rounds are epochs, and a weakly fair schedule has epochs without end. *)

From Disperse.Linear Require Export Epochs.
From Disperse.Linear.Proof Require Export Basics.

Section Schedules.
  Variables (rules : Rules) (inst : Instance).
  Local Notation turns := (turns rules inst).
  Local Notation run := (run rules inst).

  Lemma everybody_makes_an_epoch w order : (forall i, parties w i <> None -> In i order) -> is_epoch rules inst w order.
  Proof.
    intros All i. destruct (parties w i) eqn:P; [left; apply All; congruence|right].
    exists 0. intros (p & Q & _). cbn in Q. congruence.
  Qed.

  Lemma rounds_are_epochs t w : after_rounds rules inst t w -> after_epochs rules inst t w.
  Proof.
    induction 1 as [|t w order _ IH (_ & All & _)]; constructor; [now exists []|auto|].
    apply everybody_makes_an_epoch, All.
  Qed.

  Lemma turn_of_the_unable w i : ~ can_act rules inst w i -> turn rules inst w i = w.
  Proof.
    unfold can_act, turn. intros Unable. destruct (parties w i) as [p|]; auto.
    destruct (outcome_of rules inst w p) eqn:O; auto; destruct Unable; exists p; now rewrite O.
  Qed.

  Lemma turns_app w a b : turns w (a ++ b) = turns (turns w a) b.
  Proof. apply fold_left_app. Qed.

  Lemma turns_of_the_unable w n : exists idle, turns w idle = w /\ forall i, i < n -> ~ can_act rules inst w i ->
    In i idle.
  Proof.
    induction n as [|n (idle & Same & All)]; [exists []; split; [auto|lia]|].
    assert (can_act rules inst w n \/ ~ can_act rules inst w n) as [Able|Unable].
    { unfold can_act. destruct (parties w n) as [p|]; [|right; now intros (? & ? & _)].
      destruct (outcome_of rules inst w p) eqn:O; try (left; exists p; now rewrite O); right;
        now intros (? & [= <-] & ? & ?). }
    - exists idle. split; auto. intros i L U. destruct (Nat.eq_dec i n) as [->|]; [easy|apply All; auto; lia].
    - exists (n :: idle). split; [cbn; now rewrite turn_of_the_unable|]. intros i L U.
      destruct (Nat.eq_dec n i); [now left|right; apply All; auto; lia].
  Qed.

  (** A party that cannot act may as well have a turn. *)
  Lemma epoch_serves w order n : is_epoch rules inst w order ->
    exists full, turns w full = turns w order /\ forall i, i < n -> In i full.
  Proof.
    intros Epoch. enough (exists full, turns w full = turns w order /\ forall i, i < n ->
      In i order \/ (exists m, ~ can_act rules inst (turns w (firstn m order)) i) -> In i full) as (full & ? & ?)
        by eauto.
    clear Epoch. revert w. induction order as [|j order IH]; intros w; destruct (turns_of_the_unable w n)
      as (idle & Same & All).
    - exists idle. split; auto. intros i L [[]|[[] U]]; auto.
    - destruct (IH (turn rules inst w j)) as (full & E & Rest). exists (idle ++ j :: full).
      split; [now rewrite turns_app, Same|]. intros i L Served. rewrite in_app_iff. cbn [In].
      destruct Served as [[|]|[[|m] U]]; auto 6. cbn in U. eauto 6.
  Qed.

  Lemma run_goes_on schedule t u : t <= u -> exists order, run schedule u = turns (run schedule t) order.
  Proof.
    induction 1 as [|u _ [order IH]]; [now exists []|]. exists (order ++ [schedule u]). now rewrite turns_app, <- IH.
  Qed.

  Lemma fair_run_serves schedule n t : weakly_fair rules inst schedule ->
    exists u order, run schedule u = turns (run schedule t) order /\ forall i, i < n -> In i order.
  Proof.
    intros Fair. induction n as [|n (u & order & Run & All)]; [exists t, []; split; [auto|lia]|].
    destruct (Fair n u) as (v & [more Later]%(run_goes_on schedule) & Served).
    assert (exists v', run schedule v' = turn rules inst (run schedule v) n) as [v' Next].
    { destruct Served as [<-|]; [now exists (S v)|exists v; now rewrite turn_of_the_unable]. }
    exists v', (order ++ more ++ [n]). split; [now rewrite !turns_app, <- Run, <- Later|].
    intros i L. rewrite !in_app_iff. cbn. destruct (Nat.eq_dec n i); auto. left. apply All. lia.
  Qed.
End Schedules.
