(** The shape of one DFS tree, which remembers the nodes that it has lost: ancestors, the stack, and the
    ports that were passed. *)

From Disperse.Linear.Proof Require Export Arena.

Record Shape := {
  root : nat;
  member : nat -> bool;
  uplink : nat -> option nat;
  rank_at : nat -> nat;
  (** The port by which the traversal left a node, or will. *)
  next_at : nat -> nat;
  stamp_at : nat -> nat;
  tip : nat;
  mass : nat;
  (** How often a pointer has been set, and when each one last was. Only the proof of the time bound reads these. *)
  age : nat;
  set_at : nat -> nat }.

Section Shape.
  Context `{Arena}.
  Variable s : Shape.

  (** [y] is a child of [x]. *)
  Definition edge x p y q := member s x = true /\ member s y = true /\ uplink s y = Some q /\ link x p y q.

  (** [a] is [x] or an ancestor of it. *)
  Inductive above (a : nat) : nat -> Prop :=
  | above_self : member s a = true -> above a a
  | above_child x p y q : above a x -> edge x p y q -> above a y.

  Definition slot x p := offset (fan x) (uplink s x) p.
  Definition finished x := uplink s x = Some (next_at s x).
  Definition related x y := above x y \/ above y x.

  Record Shaped : Prop := {
    tip_member : member s (tip s) = true;
    root_uplink : uplink s (root s) = None;
    below_root x : member s x = true -> above (root s) x;
    rank_grows x p y q : edge x p y q -> rank_at s x < rank_at s y;
    member_bounds x : member s x = true ->
      x < nodes /\ next_at s x < fan x /\ rank_at s x <= stamp_at s x /\ stamp_at s x <= mass s;
    no_cross_edge x p y q : member s x = true -> link x p y q -> slot x p < slot x (next_at s x) -> related x y;
    stack_or_finished x : member s x = true -> above x (tip s) \/ finished x;
    stack_is_linked x p y q : edge x p y q -> y = tip s \/ next_at s y <> q -> next_at s x = p;
    mass_is_true : mass s = sum nodes (fun x => if member s x then heft x else 0) }.

  Lemma edge_members x p y q : edge x p y q -> member s x = true /\ member s y = true.
  Proof. unfold edge; tauto. Qed.

  Lemma edge_link x p y q : edge x p y q -> link x p y q.
  Proof. unfold edge; tauto. Qed.

  Lemma edge_uplink x p y q : edge x p y q -> uplink s y = Some q.
  Proof. unfold edge; tauto. Qed.

  Lemma one_parent x p y q x' p' q' : edge x p y q -> edge x' p' y q' -> x' = x /\ p' = p /\ q' = q.
  Proof.
    intros (_ & _ & ? & L%link_back) (_ & _ & ? & L'%link_back). assert (q' = q) by congruence. subst.
    destruct (link_unique _ _ _ _ _ _ L L'); auto.
  Qed.

  Lemma above_members a x : above a x -> member s a = true /\ member s x = true.
  Proof. induction 1 as [|? ? ? ? _ ? []%edge_members]; tauto. Qed.

  Lemma above_trans a b c : above a b -> above b c -> above a c.
  Proof. induction 2; eauto using above. Qed.

  Lemma edge_above x p y q : edge x p y q -> above x y.
  Proof. intros E. destruct (edge_members _ _ _ _ E). eauto using above. Qed.

  Lemma above_parent a x p y q : above a y -> edge x p y q -> a <> y -> above a x.
  Proof. intros [|? ? ? ? ? E'] E N; [easy|]. destruct (one_parent _ _ _ _ _ _ _ E E') as [<- _]; auto. Qed.

  Lemma above_has_parent a y : above a y -> a <> y -> exists x p q, edge x p y q /\ above a x.
  Proof. intros [] ?; [easy|eauto]. Qed.

  Lemma above_has_child a y : above a y -> a = y \/ exists p c q, edge a p c q /\ above c y.
  Proof.
    induction 1 as [|x p y q A [->|(p' & c & q' & ? & ?)] E]; auto; right.
    - exists p, y, q. split; auto. apply above_self, E.
    - exists p', c, q'. eauto using above.
  Qed.

  Lemma ancestors_related a b x : above a x -> above b x -> related a b.
  Proof.
    unfold related. induction 1 as [|x p y q A IH E]; auto. intros B.
    destruct (Nat.eq_dec b y) as [->|]; eauto using above, above_parent.
  Qed.

  Hypothesis OK : Shaped.

  Lemma above_rank a x : above a x -> a = x \/ rank_at s a < rank_at s x.
  Proof. induction 1 as [|? ? ? ? _ IH E%(rank_grows OK)]; auto. destruct IH; subst; lia. Qed.

  Lemma child_not_above x p y q : edge x p y q -> ~ above y x.
  Proof. intros E%(rank_grows OK) [|]%above_rank; subst; lia. Qed.

  Lemma edge_distinct x p y q : edge x p y q -> x <> y.
  Proof. intros E%(rank_grows OK) ->. lia. Qed.

  Lemma parent_exists y q : member s y = true -> uplink s y = Some q -> exists x p, edge x p y q.
  Proof.
    intros M%(below_root OK) U. destruct M as [|x p y q' _ E]; [now rewrite (root_uplink OK) in U|].
    rewrite (edge_uplink _ _ _ _ E) in U. inv U. eauto.
  Qed.

  Lemma root_above_all r x : member s r = true -> uplink s r = None -> member s x = true -> above r x.
  Proof.
    intros [|? ? ? ? _ E%edge_uplink]%(below_root OK) U; [apply OK|congruence].
  Qed.

  Lemma uplink_is_port x : member s x = true -> is_port (fan x) (uplink s x).
  Proof.
    intros M. split; [apply some_port|]. destruct (uplink s x) eqn:U; auto.
    destruct (parent_exists _ _ M U) as (? & ? & E%edge_link%link_back). apply E.
  Qed.

  Lemma slot_lt x p : member s x = true -> p < fan x -> slot x p < fan x.
  Proof. intros. apply offset_lt; auto using uplink_is_port. Qed.

  Lemma slot_injective x p q : member s x = true -> p < fan x -> q < fan x -> slot x p = slot x q -> p = q.
  Proof. intros M. apply offset_injective; auto using uplink_is_port. Qed.

  Lemma slot_parent x q : member s x = true -> uplink s x = Some q -> S (slot x q) = fan x.
  Proof. intros [_ P]%uplink_is_port U. unfold slot. rewrite U in *. now apply offset_parent. Qed.

  Lemma child_port_not_uplink x p y q : edge x p y q -> uplink s x <> Some p.
  Proof.
    intros E U. apply (child_not_above _ _ _ _ E), (edge_above y q x p).
    destruct E as (? & ? & ? & ?%link_back). now repeat (split; auto).
  Qed.

  Lemma slot_before_parent x p q : member s x = true -> uplink s x = Some q -> p < fan x -> p <> q ->
    S (slot x p) < fan x.
  Proof. intros [_ P]%uplink_is_port U. unfold slot. rewrite U in *. now apply offset_before_parent. Qed.

  (** The ranks along a path leave no room between a parent and its child. *)
  Lemma path_ranks x p y q e z : edge x p y q -> above y e -> above z e ->
    rank_at s x < rank_at s z <-> rank_at s y <= rank_at s z.
  Proof.
    intros E Y Z. pose proof (rank_grows OK _ _ _ _ E).
    destruct (ancestors_related _ _ _ Y Z) as [[|]%above_rank|A]; [subst; lia|lia|].
    destruct (Nat.eq_dec z y) as [|N]; [subst; lia|].
    destruct (above_rank _ _ (above_parent _ _ _ _ _ A E N)); subst; lia.
  Qed.

  Lemma path_rank_injective x z e : above x e -> above z e -> rank_at s x = rank_at s z -> x = z.
  Proof. intros X Z. destruct (ancestors_related _ _ _ X Z) as [A|A]; apply above_rank in A; lia. Qed.

  Lemma finished_neighbours x p y q : member s x = true -> finished x -> link x p y q -> related x y.
  Proof.
    intros M F L. destruct (Nat.eq_dec p (next_at s x)) as [->|N].
    - destruct (parent_exists _ _ M F) as (z & r & E).
      destruct (link_unique _ _ _ _ _ _ L (link_back _ _ _ _ (edge_link _ _ _ _ E))); subst.
      right. eauto using edge_above.
    - apply (no_cross_edge OK x p y q M L).
      pose proof (slot_parent _ _ M F). pose proof (slot_before_parent x p _ M F (proj1 L) N). lia.
  Qed.

  Lemma tip_neighbours p y q : link (tip s) p y q -> member s y = true -> related (tip s) y.
  Proof.
    intros L%link_back M. destruct (stack_or_finished OK y M) as [|F]; [now right|].
    destruct (finished_neighbours _ _ _ _ M F L); [now right|now left].
  Qed.

  Lemma related_member x y : related x y -> member s y = true.
  Proof. now intros [[]%above_members|[]%above_members]. Qed.

  (** Down the stack, each node's [child] leads to the next. *)
  Lemma stack_edge x p y q : edge x p y q -> above y (tip s) -> next_at s x = p.
  Proof.
    remember (mass s - rank_at s y) as n eqn:N. revert x p y q N.
    induction n as [n IH] using lt_wf_ind. intros x p y q -> E A. apply (stack_is_linked OK _ _ _ _ E).
    destruct (above_has_child _ _ A) as [|(p' & c & q' & C & B)]; auto. right.
    pose proof (rank_grows OK _ _ _ _ C). pose proof (member_bounds OK c (proj2 (edge_members _ _ _ _ C))).
    rewrite (IH (mass s - rank_at s c) ltac:(lia) _ _ _ _ eq_refl C B). intros ->.
    apply (child_port_not_uplink _ _ _ _ C), E.
  Qed.

  Lemma stack_continues x : above x (tip s) -> x <> tip s ->
    exists y q, edge x (next_at s x) y q /\ above y (tip s).
  Proof.
    intros [|(p & y & q & E & A)]%above_has_child; [easy|]. rewrite (stack_edge _ _ _ _ E A). eauto.
  Qed.

  (** A DFS that runs out of ports on its root has filled its component. *)
  Lemma exhausted_is_closed y q : uplink s (tip s) = None -> S (next_at s (tip s)) = fan (tip s) ->
    link (tip s) (next_at s (tip s)) y q -> member s y = true ->
    forall x p z r, member s x = true -> link x p z r -> member s z = true.
  Proof.
    intros U Last L Y x p z r M K.
    destruct (stack_or_finished OK x M) as [A|F]; [|eauto using related_member, finished_neighbours].
    assert (x = tip s) as -> by (inversion A as [|? ? ? ? _ E%edge_uplink]; congruence).
    destruct (Nat.eq_dec p (next_at s (tip s))) as [->|].
    - destruct (link_unique _ _ _ _ _ _ L K); congruence.
    - eapply related_member, (no_cross_edge OK _ _ _ _ M K). unfold slot. rewrite U. destruct K. cbn. lia.
  Qed.
End Shape.
