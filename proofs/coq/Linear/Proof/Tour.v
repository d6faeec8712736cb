(** What a collector knows after each of its rules. *)

From Disperse.Linear.Proof Require Export Soundness.

Section Tour.
  Context `{Arena}.
  Variables (t : Tree) (e out : nat).
  Hypothesis OK : Sound t.
  Let Sh := shaped t OK.

  Local Notation at_ t := (collector_knows t e out).

  Lemma begin_rising : untoured t -> (forall z, way_at t z = None) -> member t e = true ->
    at_ t e (Rising (trail out true)).
  Proof.
    intros U W M. cbn. splits; auto using above_self. intros z. rewrite W. intros [|]%above_rank; subst; auto; lia.
  Qed.

  Lemma rising_unlaid x way : at_ t x (Rising way) -> way_at t x = None.
  Proof. intros (_ & _ & L & _). specialize (L x). destruct (way_at t x); auto; lia. Qed.

  Lemma lay_one x way : at_ t x (Rising way) -> laid t (update (way_at t) x (Some way)) e out (rank_at t x).
  Proof.
    intros (_ & A & L & W) z. specialize (L z). cases; auto. destruct (way_at t z); [intuition lia|].
    intros Z. pose proof (path_rank_injective t Sh _ _ _ A Z). specialize (L Z). lia.
  Qed.

  Lemma after_rise x way z p q : at_ t x (Rising way) -> edge t z p x q ->
    at_ (lay x way (condemn x t)) z (Rising (trail p false)).
  Proof.
    intros K E. pose proof (lay_one _ _ K) as L. destruct K as (U & A & _). cbn.
    splits; eauto using above_trans, edge_above. intros y. specialize (L y).
    pose proof (path_ranks t Sh _ _ _ _ e y E A). destruct (update _ _ _ _); intuition lia.
  Qed.

  Lemma after_root x way : at_ t x (Rising way) -> uplink t x = None -> at_ (lay x way (condemn x t)) x Entering.
  Proof.
    intros K R. pose proof (lay_one _ _ K) as L. destruct K as (U & [M _]%above_members & _). cbn. splits; auto.
    - intros y. specialize (L y). destruct (update _ _ _ _); [intuition lia|]. intros A. specialize (L A).
      destruct (above_rank t Sh x y); subst; try lia. apply root_above_all; auto. apply (above_members _ _ _ A).
    - intros y _. cbn. pose proof (lifted_last t OK y). rewrite U in *. intuition lia.
    - now cases.
    - intros z r q E%edge_uplink. congruence.
  Qed.

  Lemma touring_here x k : touring t x -> member t x = true -> visits t x <> fan x + 2 -> k <> fan x + 2 ->
    touring (with_visits (update (visits t) x k) t) x.
  Proof. intros T M V K z Z. specialize (T z Z). cbn. cases; auto. split; [auto using above_self|tauto]. Qed.

  Lemma after_enter x : at_ t x Entering -> at_ (with_visits (update (visits t) x 1) t) x (Choosing None).
  Proof. cbn. intros. unpack. splits; auto; [apply touring_here; auto; lia|now cases]. Qed.

  Lemma after_bounce x p : at_ t x (Probing p) ->
    at_ (with_visits (update (visits t) x (S (visits t x))) t) x (Choosing (Some p)).
  Proof.
    cbn. intros. unpack. assert (slot t x p < fan x) by now apply slot_lt.
    splits; auto; [apply touring_here; auto|cases]; lia.
  Qed.

  Lemma choosing_on_tour x last : at_ t x (Choosing last) ->
    (laid t (way_at t) e out 0 /\ touring t x /\ member t x = true) /\ 0 < visits t x < fan x + 2.
  Proof.
    destruct last as [r|]; cbn; intros; unpack; [assert (slot t x r < fan x) by now apply slot_lt|]; splits; auto; lia.
  Qed.

  Lemma probed_child_unvisited x p y q : at_ t x (Probing p) -> edge t x p y q -> visits t y = 0.
  Proof.
    intros ((_ & T & _) & V & _) E. pose proof (tour_order t OK _ _ _ _ E).
    destruct (T y) as [A _]; [apply E|]. destruct (Nat.eq_dec (visits t y) 0); auto.
    destruct (child_not_above t Sh _ _ _ _ E). apply A; lia.
  Qed.

  Lemma after_child x p y q : at_ t x (Probing p) -> edge t x p y q -> at_ (condemn y t) y Entering.
  Proof.
    intros K E. pose proof (probed_child_unvisited _ _ _ _ K E). destruct K as ((L & T & M) & V & _). cbn. splits; auto.
    - intros z [? ?]%T. split; eauto using above_child.
    - apply E.
    - now cases.
    - intros z r u E'. now destruct (one_parent _ _ _ _ _ _ _ _ E E') as (-> & -> & _).
  Qed.

  (** Whether or not the node is lifted, as long as that goes by the collapse path. *)
  Lemma after_leave x z p q (t' : Tree) : at_ t x Leaving -> edge t z p x q ->
    t' = leave_for z x t /\ way_at t x <> None \/ t' = take x (leave_for z x t) /\ way_at t x = None ->
    at_ t' z (Choosing (Some p)).
  Proof.
    intros ((L & T & M) & V & _) E Kind. pose proof (visited_parent t OK _ _ _ _ E V).
    pose proof (edge_slot t OK _ _ _ _ E). pose proof (edge_distinct t Sh _ _ _ _ E).
    destruct Kind as [[-> W]|[-> W]]; cbn; splits; eauto using child_port_not_uplink; try apply E; try (cases; lia).
    all: intros y Y; destruct (T y Y) as [A B]; cbn; cases; split; eauto using above_self, above_parent; try easy.
    all: rewrite B; intuition lia.
  Qed.

  Lemma after_toured x : at_ t x Leaving -> uplink t x = None -> member t e = true ->
    at_ (with_visits (update (visits t) x (fan x + 2)) t) x Sweeping.
  Proof.
    intros ((L & T & M) & V & D) U E. cbn. splits; auto using root_above_all. intros z Z.
    pose proof (root_above_all t Sh x z M U Z) as A. pose proof (above_rank t Sh _ _ A).
    assert (Closed : z <> x -> visits t z = fan z + 2).
    { destruct (above_has_child _ _ _ A) as [|(p & c & q & C & B)]; [congruence|]. intros _.
      apply (left_below t OK _ _ B), (tour_order t OK _ _ _ _ C); eauto. }
    destruct (T z Z) as [_ B]. specialize (L z). rewrite <- not_true_iff_false, B.
    cases; [pose proof (root_above_all t Sh x e M U E)|]; destruct (way_at t _); intuition (try easy; lia).
  Qed.

  Lemma after_sweep x p y q : at_ t x Sweeping -> edge t x p y q -> above t y e -> at_ (take x t) y Sweeping.
  Proof.
    intros (L & X & All) E Y. cbn. splits; auto. intros z [V B]%All. split; auto.
    pose proof (path_ranks t Sh _ _ _ _ e z E Y). pose proof (path_rank_injective t Sh x z e X).
    cases; [intuition (easy || lia)|]. rewrite B. intuition lia.
  Qed.
End Tour.
