(** No rule disturbs what another party knows. *)

From Disperse.Linear.Proof Require Export Soundness.

(** Notes that a tree is alive, where a rule's guard shows it. *)
Ltac note_alive OK := try match goal with
  | V : verdict _ _ (tip _) = None |- _ => pose proof (undoomed_tip_alive _ (OK _) (proj1 (verdict_none _ _ _ V)))
  | D : doomed_at _ (tip _) = false |- _ => pose proof (undoomed_tip_alive _ (OK _) D)
  | A : awaits_return ?t _ _, L : is_locked ?t = false |- _ => pose proof (unlocked_alive _ _ _ A L)
  end.

Section Interference.
  Context `{Arena}.

  Lemma respects_refl mine t : respects mine t t.
  Proof. constructor; intros; splits; auto using extends_refl. Qed.

  (** A rule respects every claim that its own party does not hold. *)
  Lemma rule_respects (f f' : Forest) task moves task' T mine : (forall T, Sound (f T)) ->
    knows f task -> covered f task -> rule f task moves f' task' ->
    (forall c, mine c + holds task T c <= granted (f T) c) -> respects mine (f T) (f' T).
  Proof.
    intros OK K C R Room. pose proof (Room Keep) as Keeps. pose proof (Room Take) as Takes.
    assert (Pinned : forall x, 0 < mine (Pin x) -> 0 < pins_at (f T) x) by (intros x; specialize (Room (Pin x));
      cbn in Room; lia).
    assert (One : granted (f T) Keep <= 1 /\ granted (f T) Take <= 1) by (cbn; destruct (head_of _), (fate _); lia).
    assert (Rests : head_of (f T) = Resting -> mine Keep = 0) by (intros E; cbn in Keeps; rewrite E in Keeps; lia).
    assert (Lives : fate (f T) = Alive -> mine Take = 0) by (intros E; cbn in Takes; rewrite E in Takes; lia).
    assert (Keeper : keeps task = Some T -> mine Keep = 0).
    { intros E. cbn [holds] in Keeps. rewrite E in Keeps. unfold one_if in Keeps. cases. lia. }
    assert (Taker : takes task = Some T -> mine Take = 0).
    { intros E. cbn [holds] in Takes. rewrite E in Takes. unfold one_if in Takes. cases. lia. }
    assert (Collects : forall m b k x stage, task = Collector m b k x stage -> T = prey m b -> mine Keep = 0).
    { intros m [] k x stage -> ->; [apply Rests, K|now apply Keeper]. }
    clear Room Keeps Takes One. pose proof (open_alive _ (OK T)) as Grows.
    examine R K C; try apply respects_refl; note_alive OK; unfold update at 1;
      (match goal with |- context [T =? ?U] => destruct (Nat.eqb_spec T U) as [->|]; [|apply respects_refl] end);
      cbn in Keeper, Taker; try specialize (Keeper eq_refl); try specialize (Taker eq_refl);
      try specialize (Collects _ _ _ _ _ eq_refl eq_refl); try specialize (Lives ltac:(solve [auto]));
      try specialize (Rests ltac:(assumption)); unfold awaits_return in *; unpack;
      constructor; cbn; auto using extends_refl, retreat_extends, pass_port_extends; try congruence;
      try (rewrite ?Keeper, ?Taker, ?Collects, ?Lives, ?Rests by assumption; now intros []%Nat.lt_irrefl);
      try solve [intros; splits; auto; congruence].
    1: auto using sprout_extends, free_is_new.
    all: intros v P%Pinned V; cases; try lia.
    all: match goal with E : edge _ _ _ _ _ |- _ => apply visited_parent in E; auto; lia end.
  Qed.

  Section Stability.
    Variables (mine : Claim -> nat) (t t' : Tree).
    Hypothesis R : respects mine t t'.

    Lemma awaits_return_stable k x : 0 < mine Keep -> awaits_return t k x ->
      awaits_return t' k x /\ (is_locked t = true -> is_locked t' = true).
    Proof.
      intros (S & Hd & V & F)%(spares_keeper _ _ _ R). unfold awaits_return, untoured. rewrite S, Hd, V.
      destruct F as [[-> ->]|[_ ->]]; tauto.
    Qed.

    Lemma grower_stable k x stage : 0 < mine Keep -> grower_knows t k x stage -> grower_knows t' k x stage.
    Proof.
      intros Mine. pose proof (awaits_return_stable k x Mine). destruct (spares_keeper _ _ _ R Mine) as (S & Hd & _).
      destruct stage; cbn; rewrite ?S, ?Hd; tauto.
    Qed.

    Lemma absentee_stable m stage : 0 < mine Keep -> absentee_knows t m stage -> absentee_knows t' m stage.
    Proof.
      intros Mine. pose proof (awaits_return_stable (own_size m) (base m) Mine).
      destruct (spares_keeper _ _ _ R Mine) as (S & Hd & _). destruct stage; cbn; rewrite ?S, ?Hd; tauto.
    Qed.

    Lemma smaller_stable k a b : smaller k a (mass t) b -> smaller k a (mass t') b.
    Proof. destruct (only_grows _ _ _ R). unfold smaller. lia. Qed.

    Lemma justified_stable m found : justified t m found -> justified t' m found.
    Proof. destruct found; [apply smaller_stable|apply R]. Qed.

    Lemma sheltered_stable m x : 0 < mine (Pin (junc m)) -> sheltered t m x -> sheltered t' m x.
    Proof. intros P [V A]. split; [now apply R|]. eapply extends_above; [apply R|auto]. Qed.

    Lemma guest_stable m stage : 0 < mine (Pin (junc m)) -> (takes (Explorer m stage) <> None -> 0 < mine Take) ->
      guest_knows t m stage -> guest_knows t' m stage.
    Proof.
      intros P Takes. pose proof (justified_stable m). pose proof (fun x => sheltered_stable m x P).
      destruct stage; cbn; intuition auto.
      1: { destruct (only_grows _ _ _ R) as [_ X]. destruct (X x) as (_ & ? & _); [|intuition congruence].
           match goal with S : sheltered _ _ _ |- _ => apply (above_members _ _ _ (proj2 S)) end. }
      all: destruct (spares_collector _ _ _ R) as (S & V & W & _ & _ & L & ?); [now apply Takes|].
      all: unfold locked_by, untoured; rewrite ?S, ?V, ?W, ?L; auto.
    Qed.

    Lemma collector_stable e p x stage : 0 < mine Take -> collector_knows t e p x stage ->
      collector_knows t' e p x stage.
    Proof.
      intros (S & V & W & L & D & _)%(spares_collector _ _ _ R). unfold collector_knows, touring, untoured.
      now rewrite S, V, W, L, D.
    Qed.
  End Stability.

  Lemma knowledge_is_stable (f f' : Forest) task : (forall T, Sound (f T)) -> covered f task ->
    (forall T, respects (holds task T) (f T) (f' T)) -> knows f task -> knows f' task.
  Proof.
    intros OK C R K. pose proof (own_pins _ _ C) as Pins.
    assert (Keeps : forall T, keeps task = Some T -> 0 < holds task T Keep) by (cbn; unfold one_if; intros ? ->; cases;
      lia).
    assert (Takes : forall T, takes task = Some T -> 0 < holds task T Take) by (cbn; unfold one_if; intros ? ->; cases;
      lia).
    destruct task as [|T k x stage|m stage|m b k x stage|T gift x stage]; cbn [knows] in *; auto.
    - eapply grower_stable; eauto.
    - destruct K as (M & <- & Own & Guest). splits; auto.
      + apply (only_grows _ _ _ (R _)). now apply pinned_present.
      + eapply absentee_stable; eauto.
      + eapply guest_stable; eauto; [cbn; unfold one_if; cases; lia|]. intros. apply Takes. now destruct stage.
    - destruct K as (M & Mass & Exit & Less & Own & K). specialize (Takes _ eq_refl). specialize (Keeps _ eq_refl).
      destruct (spares_collector _ _ _ (R _) Takes) as (S & _ & _ & _ & _ & L & Rest).
      splits; eauto using smaller_stable, collector_stable; try congruence.
      destruct b; cbn [prey] in *; unpack; split; auto; [eapply awaits_return_stable; eauto|congruence].
    - destruct K as [G K]. split; [intros; apply (R T); auto|]. destruct stage; auto. cbn in *.
      destruct (proj2 (only_grows _ _ _ (R T)) x) as (_ & -> & _); [now apply pinned_present|].
      splits; try apply K. apply (R T); [cbn; unfold one_if; cases; lia|apply K].
  Qed.
End Interference.
