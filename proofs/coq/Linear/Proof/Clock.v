(** A tree's pointers, in the order in which they were set. Whoever follows them goes forward in that order, and
    a tree sets no more pointers than it has ports. *)

From Disperse.Linear.Proof Require Export Evolution.

(** [scale] turns sizes into numbers of ports. Every tree has a label below [labels]. *)
Class Scale `{Arena} := {
  scale : nat;
  labels : nat;
  scale_positive : 0 < scale;
  fan_vs_heft x : fan x <= scale * heft x \/ heft x = 0 /\ fan x = 1 }.

Section Clock.
  Context `{Scale}.

  Definition bulk (t : Shape) := scale * mass t + 1.
  Definition ports_tried (t : Shape) := over_members t (fun x => S (slot t x (next_at t x))).

  Lemma scaled_le a b : a <= b -> a <= scale * b /\ scale * a <= scale * b.
  Proof. pose proof scale_positive. nia. Qed.

  Record Clocked (t : Shape) : Prop := {
    ports_le_bulk : over_members t fan <= bulk t;
    age_le_tried : age t <= ports_tried t;
    set_bounds x : member t x = true -> set_at t x <= age t /\ set_at t x <= scale * stamp_at t x + 1;
    set_in_order x p y q : edge t x p y q ->
      next_at t x = p /\ set_at t x < set_at t y \/ slot t x p < slot t x (next_at t x) /\ set_at t y < set_at t x;
    tip_is_latest : set_at t (tip t) = age t \/
      exists y q, edge t (tip t) (next_at t (tip t)) y q /\ finished t y /\ set_at t y = age t }.

  Lemma tried_le_ports t : Shaped t -> ports_tried t <= over_members t fan.
  Proof.
    intros OK. apply sum_le. intros x _. destruct (member t x) eqn:M; auto. apply slot_lt; auto.
    now apply member_bounds.
  Qed.

  Lemma age_le_bulk t : Shaped t -> Clocked t -> age t <= bulk t.
  Proof. intros OK%tried_le_ports []. lia. Qed.

  (** Each pointer is as it was, or has been set since. *)
  Record ages (t t' : Shape) : Prop := {
    ages_extends : extends t t';
    ages_forward : age t <= age t';
    ages_old x : member t x = true ->
      set_at t' x = set_at t x /\ next_at t' x = next_at t x \/ age t < set_at t' x /\ ~ finished t x;
    ages_new x : member t x = false -> member t' x = true -> age t < set_at t' x }.

  Lemma ages_refl t : ages t t.
  Proof. constructor; auto using extends_refl. congruence. Qed.

  Lemma seedling_clocked x : x < nodes -> Clocked (seedling x).
  Proof.
    intros L. constructor; try (now intros * E%seedling_edge); cbn; auto with arith.
    unfold over_members, bulk. cbn. rewrite sum_pick by lia. pose proof (fan_vs_heft x). lia.
  Qed.

  Lemma retreat_clocked t x p : Shaped t -> Clocked t -> edge t x p (tip t) (next_at t (tip t)) ->
    Clocked (retreat x t) /\ ages t (retreat x t).
  Proof.
    intros OK C E. split; [constructor; try apply C|constructor; cbn; auto using retreat_extends; congruence].
    right. exists (tip t), (next_at t (tip t)). cbn. rewrite (stack_is_linked t OK _ _ _ _ E) by auto.
    splits; [exact E|apply E|]. destruct (tip_is_latest t C) as [|(y & q & F & _)]; auto.
    destruct (child_port_not_uplink t OK _ _ _ _ F). apply E.
  Qed.

  Lemma pass_port_clocked t : Shaped t -> Shaped (pass_port t) -> Clocked t -> ~ finished t (tip t) ->
    S (slot t (tip t) (next_at t (tip t))) < fan (tip t) -> Clocked (pass_port t) /\ ages t (pass_port t).
  Proof.
    intros OK OK' C Open More. pose proof (tip_member t OK) as M.
    destruct (member_bounds t OK _ M) as (Range & Port & _).
    pose proof (offset_next _ _ _ (uplink_is_port t OK _ M) Port More) as Next.
    assert (Tried : ports_tried t < ports_tried (pass_port t)).
    { apply sum_lt with (tip t); auto; unfold slot; cbn; intros; goal_cases; rewrite ?M; lia. }
    pose proof (age_le_tried t C). pose proof (ports_le_bulk t C) as Ports. pose proof (tried_le_ports _ OK') as Late.
    change (over_members (pass_port t)) with (over_members t) in Late. unfold bulk in Ports.
    split; constructor; auto using pass_port_extends; cbn [age pass_port member set_at stamp_at next_at tip];
      try solve [apply C|lia|congruence].
    - intros x B%(set_bounds t C). goal_cases; lia.
    - intros x p y q E. change (edge t x p y q) in E. pose proof (set_in_order t C _ _ _ _ E) as Order.
      pose proof (set_bounds t C x (proj1 E)). pose proof (set_bounds t C y (proj1 (proj2 E))).
      pose proof (edge_distinct t OK _ _ _ _ E). pose proof (stack_is_linked t OK _ _ _ _ E).
      unfold slot in *. cbn. goal_cases; try lia. destruct Order as [[<- _]|]; lia.
    - left. apply update_same.
    - intros x _. goal_cases; auto.
  Qed.

  Lemma sprout_clocked t y q : Shaped t -> Clocked t -> link (tip t) (next_at t (tip t)) y q -> member t y = false ->
    Clocked (sprout y q t) /\ ages t (sprout y q t).
  Proof.
    intros OK C L New. pose proof (sprout_shaped t y q OK L New) as OK'. pose proof (tip_member t OK) as M.
    destruct (across_back _ _ _ _ (proj1 L) (proj2 L)) as (_ & _ & Range & Heavy).
    specialize (Heavy ltac:(congruence)). specialize (Range ltac:(now apply (member_bounds t OK))).
    assert (Tried : ports_tried t < ports_tried (sprout y q t)).
    { apply sum_lt with y; auto; unfold slot; cbn; intros; goal_cases; rewrite ?New; lia. }
    assert (Ports : over_members (sprout y q t) fan <= bulk (sprout y q t)).
    { pose proof (ports_le_bulk t C). pose proof (fan_vs_heft y). unfold over_members, bulk in *. cbn.
      pose proof (sum_change nodes (fun x => if member t x then fan x else 0)
        (fun x => if update (member t) y true x then fan x else 0) y Range ltac:(intros; now goal_cases)) as Sum.
      cbn beta in Sum. rewrite New, update_same in Sum. lia. }
    pose proof (age_le_tried t C). pose proof (tried_le_ports _ OK').
    split; constructor; auto using sprout_extends; unfold bulk in Ports;
      cbn [age sprout member set_at stamp_at next_at tip mass] in *; try lia.
    - intros x. goal_cases; [lia|]. intros B%(set_bounds t C). lia.
    - intros x p z r [(-> & -> & -> & ->)|(? & ? & E%(set_in_order t C))]%(sprout_edge t y q OK L New);
        unfold slot; cbn; rewrite ?update_same, !update_other by congruence; auto.
      pose proof (set_bounds t C _ M). lia.
    - left. apply update_same.
    - intros x In. rewrite !update_other by congruence. auto.
    - intros x. goal_cases; auto. congruence.
  Qed.

  (** * Following pointers *)

  Definition leads_down (t : Shape) x p :=
    member t (fst (across x p)) && same_port (uplink t (fst (across x p))) (Some (snd (across x p))).

  (** Where one gets by trying the port [p] of [x]: to a child, to the parent, or back to [x]. *)
  Definition beyond (t : Shape) x p :=
    if leads_down t x p || same_port (uplink t x) (Some p) then fst (across x p) else x.

  (** When the pointer of [x] was set. A node that still points at a finished child is as late as that child. *)
  Definition moment (t : Shape) x := let y := fst (across x (next_at t x)) in
    if leads_down t x (next_at t x) && same_port (uplink t y) (Some (next_at t y)) then set_at t y else set_at t x.

  Lemma edge_leads_down t x p y q : edge t x p y q -> leads_down t x p = true /\ fst (across x p) = y.
  Proof.
    intros (_ & M & U & _ & E). unfold leads_down. rewrite E. cbn. rewrite M, U. cbn. now rewrite Nat.eqb_refl.
  Qed.

  Lemma leads_down_edge t x p : member t x = true -> p < fan x -> leads_down t x p = true ->
    edge t x p (fst (across x p)) (snd (across x p)).
  Proof.
    intros M P [Y U]%andb_prop. destruct (same_port_spec (uplink t (fst (across x p))) (Some (snd (across x p))));
      [|easy].
    unfold edge. auto using link_across.
  Qed.

  Lemma beyond_edge t x p y q : edge t x p y q \/ edge t y q x p -> beyond t x p = y.
  Proof.
    unfold beyond. intros [E|E]; [now destruct (edge_leads_down _ _ _ _ _ E) as [-> ->]|].
    rewrite (edge_uplink _ _ _ _ _ E). cbn. rewrite Nat.eqb_refl, orb_true_r.
    apply (link_spot _ _ _ _ (link_back _ _ _ _ (edge_link _ _ _ _ _ E))).
  Qed.

  Lemma beyond_nothing t x p : member t x = true -> p < fan x -> uplink t x <> Some p ->
    (forall y q, ~ edge t x p y q) -> beyond t x p = x.
  Proof.
    intros M P U None. unfold beyond. destruct (leads_down t x p) eqn:L; [now apply leads_down_edge, None in L|].
    now destruct (same_port_spec (uplink t x) (Some p)).
  Qed.

  Section OneShape.
    Variable t : Shape.
    Hypotheses (OK : Shaped t) (C : Clocked t).

    Lemma port_cases x p : member t x = true -> p < fan x -> (exists y q, edge t x p y q \/ edge t y q x p) \/
      uplink t x <> Some p /\ forall y q, ~ edge t x p y q.
    Proof.
      intros M P. destruct (leads_down t x p) eqn:L; [eauto 6 using leads_down_edge|].
      destruct (same_port_spec (uplink t x) (Some p)) as [U|];
        [destruct (parent_exists t OK _ _ M U) as (? & ? & ?); eauto|].
      right. split; auto. intros y q []%edge_leads_down. congruence.
    Qed.

    Lemma beyond_member x p : member t x = true -> p < fan x -> member t (beyond t x p) = true.
    Proof.
      intros M P. destruct (port_cases x p M P) as [(y & q & E)|[]]; [|now rewrite beyond_nothing].
      rewrite (beyond_edge _ _ _ _ _ E). destruct E as [E|E]; apply E.
    Qed.

    Lemma moment_at_finished_child x y q : edge t x (next_at t x) y q -> finished t y -> moment t x = set_at t y.
    Proof.
      intros E F. unfold moment. destruct (edge_leads_down _ _ _ _ _ E) as [-> ->]. rewrite F. cbn.
      now rewrite Nat.eqb_refl.
    Qed.

    Lemma moment_cases x : member t x = true -> moment t x = set_at t x \/
      exists y q, edge t x (next_at t x) y q /\ finished t y /\ moment t x = set_at t y /\ set_at t x < set_at t y.
    Proof.
      intros M. unfold moment. destruct (leads_down _ _ _) eqn:L; auto. cbn [andb].
      apply leads_down_edge in L; auto; [|now apply member_bounds]. set (y := fst _) in *.
      destruct (same_port_spec (uplink t y) (Some (next_at t y))); auto.
      right. exists y. eexists. splits; eauto. pose proof (set_in_order t C _ _ _ _ L). lia.
    Qed.

    Lemma moment_bounds x : member t x = true -> set_at t x <= moment t x <= age t.
    Proof.
      intros M. destruct (moment_cases x M) as [->|(y & q & (_ & Y & _) & _ & -> & ?)];
        [apply (set_bounds t C) in M|apply (set_bounds t C) in Y]; lia.
    Qed.

    Lemma moment_of_tip : moment t (tip t) = age t.
    Proof.
      pose proof (moment_bounds _ (tip_member t OK)).
      destruct (tip_is_latest t C) as [|(y & q & E & F & <-)]; [lia|eauto using moment_at_finished_child].
    Qed.

    Lemma pointer_leads_on x : member t x = true -> x <> tip t -> ~ finished t x ->
      exists y q, edge t x (next_at t x) y q /\ above t y (tip t).
    Proof. intros [|]%(stack_or_finished t OK); [auto using stack_continues|easy]. Qed.

    (** Only at the tip do two nodes point at each other. *)
    Lemma mutual_pointers x y q : edge t x (next_at t x) y q -> finished t y ->
      moment t x = age t /\ moment t y = age t /\ set_at t y = age t /\ (x = tip t \/ y = tip t).
    Proof.
      intros E F. pose proof moment_of_tip. pose proof (moment_at_finished_child _ _ _ E F).
      assert (moment t y = set_at t y).
      { destruct (moment_cases y) as [|(? & ? & G%(child_port_not_uplink t OK) & _)]; [apply E|easy..]. }
      enough (x = tip t \/ y = tip t) as [| ] by (splits; auto; congruence).
      destruct (Nat.eq_dec x (tip t)) as [|X], (Nat.eq_dec y (tip t)) as [|Y]; auto.
      destruct (pointer_leads_on x (proj1 E) X (child_port_not_uplink t OK _ _ _ _ E)) as (z & r & E' & A).
      destruct (link_unique _ _ _ _ _ _ (edge_link _ _ _ _ _ E) (edge_link _ _ _ _ _ E')); subst.
      now destruct (stack_continues t OK y A Y) as (? & ? & G%(child_port_not_uplink t OK) & _).
    Qed.

    Lemma pointers_lead_forward x : member t x = true -> let y := beyond t x (next_at t x) in
      (moment t x = set_at t x \/ moment t x = set_at t y) /\
      (moment t x < moment t y \/ moment t x = age t /\ moment t y = age t /\ (x = tip t \/ y = tip t)).
    Proof.
      intros M. cbv zeta. destruct (member_bounds t OK x M) as (_ & P & _).
      destruct (moment_cases x M) as [Plain|(y & q & E & F & Same & _)].
      2: { rewrite (beyond_edge _ _ _ _ _ (or_introl E)). pose proof (mutual_pointers _ _ _ E F). tauto. }
      split; auto. destruct (port_cases x _ M P) as [(y & q & E)|[Down None]].
      - rewrite (beyond_edge _ _ _ _ _ E). pose proof (moment_bounds y ltac:(destruct E as [E|E]; apply E)).
        destruct E as [E|E], (set_in_order t C _ _ _ _ E) as [[Points ?]|[]]; try lia. subst q.
        pose proof (mutual_pointers _ _ _ E (edge_uplink _ _ _ _ _ E)). tauto.
      - rewrite beyond_nothing by auto. destruct (Nat.eq_dec x (tip t)) as [->|X]; [auto using moment_of_tip|].
        now destruct (pointer_leads_on x M X Down) as (y & q & ?%None & _).
    Qed.
  End OneShape.

  Lemma moment_ages t t' x : Shaped t -> Clocked t -> Shaped t' -> Clocked t' -> ages t t' -> member t x = true ->
    set_at t x <= set_at t' x /\ moment t x <= moment t' x.
  Proof.
    intros OK C OK' C' [X _ Old _] M. pose proof (moment_bounds t OK C x M).
    pose proof (moment_bounds t' OK' C' x (extends_member _ _ _ X M)). destruct (Old x M) as [[? Next]|]; [|lia].
    destruct (moment_cases t OK C x M) as [|(y & q & E & F & -> & _)]; [lia|].
    destruct (Old y (proj1 (proj2 E))) as [[<- Stays]|]; [|easy]. rewrite (moment_at_finished_child t' x y q); [lia|..].
    - rewrite Next. eauto using extends_edge.
    - unfold finished. destruct (proj2 X y (proj1 (proj2 E))) as (_ & -> & _). now rewrite Stays.
  Qed.

  Lemma beyond_ages t t' x p : ages t t' -> member t x = true ->
    beyond t' x p = beyond t x p \/ member t' (beyond t' x p) = true /\ age t < set_at t' (beyond t' x p).
  Proof.
    intros [[_ X] _ _ New] M. unfold beyond, leads_down. destruct (X x M) as (_ & -> & _). set (y := fst _).
    destruct (member t y) eqn:Y; [destruct (X y Y) as (-> & -> & _); auto|].
    destruct (member t' y) eqn:Y'; auto. destruct (same_port (uplink t' y) _); auto.
  Qed.
End Clock.
