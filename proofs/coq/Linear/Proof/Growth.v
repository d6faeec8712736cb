(** The three ways in which a DFS changes its shape, and that each keeps it well formed. *)

From Disperse.Linear.Proof Require Export Shape.

Section Growth.
  Context `{Arena}.

  Definition seedling x := {|
    root := x; member y := y =? x; uplink _ := None; rank_at _ := heft x; next_at _ := 0; stamp_at _ := heft x;
    tip := x; mass := heft x; age := 0; set_at _ := 0 |}.

  (** A robot settles on [y], which was entered by [q]. *)
  Definition sprout y q s := {|
    root := root s;
    member := update (member s) y true;
    uplink := update (uplink s) y (Some q);
    rank_at := update (rank_at s) y (mass s + heft y);
    next_at := update (next_at s) y (cyclic_next (fan y) q);
    stamp_at := update (stamp_at s) y (mass s + heft y);
    tip := y;
    mass := mass s + heft y;
    age := S (age s);
    set_at := update (set_at s) y (S (age s)) |}.

  Definition pass_port s := {|
    root := root s; member := member s; uplink := uplink s; rank_at := rank_at s;
    next_at := update (next_at s) (tip s) (cyclic_next (fan (tip s)) (next_at s (tip s)));
    stamp_at := update (stamp_at s) (tip s) (mass s);
    tip := tip s; mass := mass s; age := S (age s); set_at := update (set_at s) (tip s) (S (age s)) |}.

  Definition retreat x s := {|
    root := root s; member := member s; uplink := uplink s; rank_at := rank_at s; next_at := next_at s;
    stamp_at := stamp_at s; tip := x; mass := mass s; age := age s; set_at := set_at s |}.

  (** What no growth undoes. *)
  Definition extends s s' := mass s <= mass s' /\
    forall x, member s x = true -> member s' x = true /\ uplink s' x = uplink s x /\ rank_at s' x = rank_at s x.

  Lemma extends_refl s : extends s s.
  Proof. now split. Qed.

  Lemma extends_member s s' x : extends s s' -> member s x = true -> member s' x = true.
  Proof. intros [_ X] M. now apply X. Qed.

  Lemma extends_edge s s' x p y q : extends s s' -> edge s x p y q -> edge s' x p y q.
  Proof. intros [_ X] (A%X & B%X & ? & ?). unpack. unfold edge. splits; congruence. Qed.

  Lemma extends_above s s' a x : extends s s' -> above s a x -> above s' a x.
  Proof. intros X. induction 1; eauto using above_self, above_child, extends_member, extends_edge. Qed.

  Lemma extends_related s s' a x : extends s s' -> related s a x -> related s' a x.
  Proof. intros X [|]; [left|right]; eauto using extends_above. Qed.

  Lemma sprout_extends s y q : member s y = false -> extends s (sprout y q s).
  Proof. split; cbn; [lia|]. intros; now cases. Qed.

  Lemma pass_port_extends s : extends s (pass_port s).
  Proof. now split. Qed.

  Lemma retreat_extends s x : extends s (retreat x s).
  Proof. now split. Qed.

  Lemma seedling_edge x a p b q : ~ edge (seedling x) a p b q.
  Proof. now intros (_ & _ & ? & _). Qed.

  Lemma seedling_shaped x : x < nodes -> Shaped (seedling x).
  Proof.
    intros L. assert (A : above (seedling x) x x) by apply above_self, Nat.eqb_refl. pose proof (some_port x).
    constructor; try (now intros * E%seedling_edge); cbn; intros; try (cases; auto; lia).
    rewrite (sum_single _ _ x); intros; now cases.
  Qed.

  Lemma retreat_shaped s x p : Shaped s -> edge s x p (tip s) (next_at s (tip s)) -> Shaped (retreat x s).
  Proof.
    intros OK E. pose proof (retreat_extends s x) as X.
    assert (Next : next_at s x = p) by (apply (stack_is_linked s OK _ _ _ _ E); auto).
    constructor; try apply OK.
    - apply E.
    - intros y M. apply (extends_above _ _ _ _ X), OK, M.
    - intros. eapply (extends_related _ _ _ _ X), no_cross_edge; eauto.
    - intros y M. destruct (Nat.eq_dec y (tip s)) as [->|]; [right; apply E|].
      destruct (stack_or_finished s OK y M); [left|now right]. eauto using extends_above, above_parent.
    - intros z r y q F C. apply (stack_is_linked s OK z r y q F). right. cbn in C. destruct C as [->|]; auto.
      intros <-. apply (child_port_not_uplink s OK _ _ _ _ E). rewrite <- Next. apply F.
  Qed.

  Lemma pass_port_shaped s y q : Shaped s -> link (tip s) (next_at s (tip s)) y q -> member s y = true ->
    S (slot s (tip s) (next_at s (tip s))) < fan (tip s) -> Shaped (pass_port s).
  Proof.
    intros OK L Y More. pose proof (pass_port_extends s) as X. pose proof (tip_member s OK) as T.
    constructor; try apply OK.
    - intros x M. apply (extends_above _ _ _ _ X), OK, M.
    - cbn. intros x B%(member_bounds s OK). pose proof (next_lt _ _ (proj1 L)). cases; lia.
    - intros x p z r M K Passed. apply (extends_related _ _ _ _ X). unfold slot in *. cbn in *.
      cases; [|eapply no_cross_edge; eauto].
      rewrite offset_next in Passed by eauto using uplink_is_port, link_port.
      destruct (Nat.eq_dec (slot s (tip s) p) (slot s (tip s) (next_at s (tip s)))) as [E|E].
      + apply slot_injective in E as ->; eauto using link_port.
        destruct (link_unique _ _ _ _ _ _ L K); subst. eauto using tip_neighbours.
      + eapply no_cross_edge; eauto. unfold slot in *. lia.
    - intros x M. destruct (Nat.eq_dec x (tip s)) as [->|]; [left; now apply above_self|].
      destruct (stack_or_finished s OK x M); [left; eauto using extends_above|right].
      unfold finished. cbn. now cases.
    - intros x p z r E C. change (edge s x p z r) in E. cbn in *. pose proof (edge_distinct s OK _ _ _ _ E).
      cases; try (apply (stack_is_linked s OK _ _ _ _ E); tauto). exfalso.
      destruct (stack_or_finished s OK z) as [A|F]; [apply E|eapply child_not_above; eauto|].
      unfold finished in F. rewrite (edge_uplink _ _ _ _ _ E) in F. destruct C; congruence.
  Qed.

  Section Sprout.
    Variables (s : Shape) (y q : nat).
    Hypotheses (OK : Shaped s) (L : link (tip s) (next_at s (tip s)) y q) (New : member s y = false).

    Lemma sprout_new_edge : edge (sprout y q s) (tip s) (next_at s (tip s)) y q.
    Proof. pose proof (tip_member s OK). unfold edge; cbn. now cases. Qed.

    Lemma sprout_edge x p z r : edge (sprout y q s) x p z r ->
      z = y /\ r = q /\ x = tip s /\ p = next_at s (tip s) \/ z <> y /\ x <> y /\ edge s x p z r.
    Proof.
      intros E. destruct (Nat.eq_dec z y) as [->|N].
      - destruct (one_parent _ _ _ _ _ _ _ _ sprout_new_edge E) as (? & ? & ?). auto.
      - right. destruct E as (_ & M & U & K). cbn in M, U. rewrite update_other in M by auto.
        rewrite update_other in U by auto.
        destruct (parent_exists s OK _ _ M U) as (x' & p' & E).
        destruct (link_unique _ _ _ _ _ _ (link_back _ _ _ _ K) (link_back _ _ _ _ (edge_link _ _ _ _ _ E))); subst.
        splits; auto. destruct E. congruence.
    Qed.

    Lemma sprout_shaped : Shaped (sprout y q s).
    Proof.
      pose proof (sprout_extends s y q New) as X. pose proof (tip_member s OK) as T.
      pose proof (member_bounds s OK _ T) as B. pose proof sprout_new_edge as Fresh.
      destruct (across_back _ _ _ _ (proj1 L) (proj2 L)) as (Q & _ & Range & Heavy).
      specialize (Heavy ltac:(congruence)).
      assert (Stack : forall x, above s x (tip s) -> above (sprout y q s) x y) by eauto using above_self, above_child,
        extends_above.
      constructor; cbn [root member uplink rank_at next_at stamp_at tip mass sprout].
      - now cases.
      - destruct (above_members _ _ _ (below_root s OK _ T)). cases. apply OK.
      - intros x M. cases; eauto using below_root, extends_above.
      - intros x p z r [|(? & ? & ?%(rank_grows s OK))]%sprout_edge; unpack; subst; cases; lia.
      - intros x M. pose proof (next_lt _ _ Q). cases; [lia|]. apply (member_bounds s OK) in M. lia.
      - intros x p z r M K Passed. unfold slot in Passed. cbn [uplink sprout] in Passed. cases.
        + destruct (offset_first (fan y) (Some q)) as [_ Z]; [split; lia|]. cbn [first_after] in Z. lia.
        + eapply extends_related, no_cross_edge; eauto.
      - intros x M. unfold finished. cbn. cases; [left; apply above_self, Fresh|].
        destruct (stack_or_finished s OK x M); auto.
      - intros x p z r [|(? & ? & E)]%sprout_edge C; unpack; subst; cases; auto.
        apply (stack_is_linked s OK _ _ _ _ E). tauto.
      - rewrite (mass_is_true s OK) at 1.
        pose proof (sum_change nodes (fun x => if member s x then heft x else 0)
          (fun x => if update (member s) y true x then heft x else 0) y) as C.
        cbn beta in C. rewrite New, update_same in C. rewrite <- C; [lia|tauto|]. intros; now cases.
    Qed.
  End Sprout.
End Growth.
