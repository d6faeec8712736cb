(** Each rule keeps every tree sound. *)

From Disperse.Linear.Proof Require Export Presence.

(** Splits on the rule [R], and spells out what the task knows ([K]) and has claimed ([C]). *)
Ltac examine R K C :=
  let Pins := fresh "Pins" in let Mine := fresh "Mine" in
  pose proof (own_pins _ _ C) as Pins; pose proof (taken _ _ C) as Mine;
  destruct R; cbn [takes] in Mine; first [specialize (Mine _ eq_refl) | clear Mine]; cbv beta iota in Pins;
  cbn [knows grower_knows absentee_knows guest_knows collector_knows rider_knows] in K;
  unfold met, sheltered, locked_by in K; unpack.

Section Soundness.
  Context `{Arena}.

  Section OneTree.
    Variable t : Tree.
    Hypothesis OK : Sound t.

    Local Ltac each_clause := constructor; try solve [apply OK]; cbn; intros.

    Lemma edge_slot x p y q : edge t x p y q -> slot t x p < fan x.
    Proof. intros E. apply (slot_lt t (shaped t OK)); apply E. Qed.

    Lemma edge_by_slot x p y q r : edge t x p y q -> r < fan x -> slot t x p = slot t x r -> p = r.
    Proof. intros E. apply (slot_injective t (shaped t OK)); apply E. Qed.

    Lemma reshape_sound s : head_of t = Open -> Shaped s -> extends t s -> Sound (reshape s t).
    Proof.
      intros O S X. pose proof (open_alive t OK O) as A. each_clause; try congruence.
      - intros x p y q _. destruct (alive_untouched t OK x A) as (_ & _ & -> & _).
        destruct (alive_untouched t OK y A) as (_ & _ & -> & _). lia.
      - apply (pinned_member t OK). destruct (member t x) eqn:M; auto. apply (extends_member _ _ _ X) in M. congruence.
    Qed.

    Lemma halt_sound h : h <> Open -> stamp_at t (tip t) = mass t -> Sound (with_head h t).
    Proof. intros. each_clause; auto. split; auto. now apply OK. Qed.

    Lemma open_sound : fate t = Alive -> Sound (with_head Open t).
    Proof. intros. each_clause; congruence. Qed.

    Lemma pins_sound x k : present t x -> Sound (with_pins x k t).
    Proof. intros []. each_clause; cases; auto using lifted_last, pinned_member. Qed.

    Lemma claim_sound lock : head_of t <> Open -> Sound (claim lock t).
    Proof. intros. each_clause; try congruence; cases; auto. now apply OK. Qed.

    Hypothesis Doomed : fate t = Taken.

    Lemma condemn_sound x : Sound (condemn x t).
    Proof. destruct (doomed_tip t OK); [congruence|]. each_clause; try congruence; cases; auto. now apply OK. Qed.

    Lemma lay_sound x way : Sound (lay x way t).
    Proof. each_clause; congruence. Qed.

    Lemma take_sound x : visits t x = fan x + 2 -> pins_at t x = 0 -> Sound (take x t).
    Proof. intros. each_clause; try congruence. cases; auto. now apply OK. Qed.

    Lemma vanish_sound : (forall x, member t x = true -> lifted t x = true) -> Sound (vanish t).
    Proof. destruct (doomed_tip t OK); [congruence|]. intros. each_clause; auto; try easy. now apply OK. Qed.

    Lemma visits_sound g : in_order t g ->
      (forall x, g x = visits t x \/ doomed_at t x = true /\ visits t x <> fan x + 2) -> Sound (with_visits g t).
    Proof.
      intros O G. each_clause; try congruence; auto.
      - destruct (G x) as [E|[]]; auto. apply OK. lia.
      - pose proof (lifted_last t OK x). destruct (G x) as [->|]; tauto.
    Qed.

    Lemma enter_sound x : visits t x = 0 -> doomed_at t x = true ->
      (forall z r q, edge t z r x q -> visits t z = S (slot t z r)) -> Sound (with_visits (update (visits t) x 1) t).
    Proof.
      intros V D P. apply visits_sound; [|intros; cases; auto; right; split; auto; lia].
      intros z p y q E. pose proof (tour_order t OK _ _ _ _ E). cases; try apply P in E; lia.
    Qed.

    Lemma bounce_sound x p : member t x = true -> p < fan x -> visits t x = S (slot t x p) -> childless t x p ->
      Sound (with_visits (update (visits t) x (S (visits t x))) t).
    Proof.
      intros M P V C. pose proof (slot_lt t (shaped t OK) x p M P).
      apply visits_sound; [|intros; cases; auto; right; split; [apply OK|]; lia].
      intros z r y q E. pose proof (tour_order t OK _ _ _ _ E).
      assert (z = x -> slot t z r <> slot t x p) by (intros -> ->%(edge_by_slot _ _ _ _ _ E P); exact (C _ _ E)).
      cases; lia.
    Qed.

    Section Leave.
      Variable x : nat.
      Hypothesis Entered : 0 < visits t x < fan x + 2.
      Hypothesis Done : forall r y q, edge t x r y q -> S (slot t x r) < visits t x.

      Lemma leave_sound z p q : edge t z p x q -> Sound (leave_for z x t).
      Proof.
        intros P. pose proof (visited_parent t OK _ _ _ _ P Entered). pose proof (edge_slot _ _ _ _ P).
        pose proof (edge_distinct t (shaped t OK) _ _ _ _ P).
        apply visits_sound; [|intros; cases; auto; right; (split; [apply OK|]); lia].
        intros a r y u E. pose proof (tour_order t OK _ _ _ _ E). pose proof (edge_slot _ _ _ _ E).
        pose proof (edge_distinct t (shaped t OK) _ _ _ _ E).
        assert (y = x -> a = z /\ r = p) as Same by (intros ->; destruct (one_parent _ _ _ _ _ _ _ _ P E); tauto).
        assert (a = z -> slot t a r = slot t z p -> y = x).
        { intros -> ->%(edge_by_slot _ _ _ _ _ E); [|apply P].
          now destruct (link_unique _ _ _ _ _ _ (edge_link _ _ _ _ _ P) (edge_link _ _ _ _ _ E)). }
        cases; try (destruct (Same eq_refl); subst); try apply Done in E; lia.
      Qed.

      Lemma toured_sound : uplink t x = None -> Sound (with_visits (update (visits t) x (fan x + 2)) t).
      Proof.
        intros U. apply visits_sound; [|intros; cases; auto; right; (split; [apply OK|]); lia].
        intros a r y u E. pose proof (tour_order t OK _ _ _ _ E). pose proof (edge_slot _ _ _ _ E).
        pose proof (edge_uplink _ _ _ _ _ E). cases; try apply Done in E; lia.
      Qed.
    End Leave.
  End OneTree.

  Lemma update_sound (f : Forest) T t : (forall U, Sound (f U)) -> Sound t -> forall U, Sound (update f T t U).
  Proof. intros; now cases. Qed.

  Lemma free_is_new t y : Sound t -> head_of t = Open -> ~ present t y -> member t y = false.
  Proof. intros OK O N. destruct (member t y) eqn:M; auto. destruct N. auto using alive_present, open_alive. Qed.

  Lemma neighbour_present t x p y q : Sound t -> visits t x = 0 -> edge t x p y q \/ edge t y q x p -> present t y.
  Proof. intros OK V [E|E]; apply (related_present t OK x); auto; [left|right]; eauto using edge_above. Qed.

  Lemma rule_keeps_sound (f f' : Forest) task moves task' : (forall T, Sound (f T)) ->
    knows f task -> covered f task -> rule f task moves f' task' -> forall T, Sound (f' T).
  Proof.
    intros OK K C R. pose proof (fun T => shaped _ (OK T)) as Sh.
    examine R K C; auto; apply update_sound; auto;
      try solve [apply pins_sound; auto using pinned_present | auto using condemn_sound, claim_sound, lay_sound
                | apply halt_sound; [auto|easy|unfold awaits_return in *; unpack;
                  congruence || (apply OK; congruence)]].
    - subst. apply reshape_sound; eauto using retreat_shaped, retreat_extends.
    - assert (member (f T) y = false) by auto using free_is_new.
      subst. apply reshape_sound; auto using sprout_shaped, sprout_extends.
    - subst. apply reshape_sound; auto using pass_port_extends.
      eapply pass_port_shaped; eauto. split; [|apply surjective_pairing]. apply (member_bounds _ (Sh T)), Sh.
    - eauto using open_sound, unlocked_alive.
    - apply claim_sound; auto. unfold awaits_return in *; unpack; congruence.
    - now apply enter_sound.
    - now apply bounce_sound with p.
    - eapply leave_sound; eauto.
    - apply take_sound; auto; [eapply leave_sound; eauto|].
      assert (z <> x) by eauto using edge_distinct. cbn. now cases.
    - now apply toured_sound.
    - apply take_sound; auto. match goal with A : forall z, member _ z = true -> _, E : edge _ _ _ _ _ |- _ =>
        apply A, E end.
    - match goal with A : forall z, member _ z = true -> _, E : above _ _ _ |- _ => rename A into All, E into Self end.
      apply vanish_sound; auto; [apply take_sound; auto; apply All, (above_members _ _ _ Self)|].
      cbn. intros z [_ M]%All. cases. destruct (lifted _ z); auto.
      destruct (proj1 M eq_refl) as [[|]%above_rank ?]; auto; lia.
    - apply open_sound; [apply pins_sound|apply (undoomed_tip_alive (f T))]; auto using pinned_present.
    - apply pins_sound; eauto using neighbour_present.
  Qed.
End Soundness.
