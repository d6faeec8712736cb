(** How far a party has to go that follows pointers in a tree. It never waits, and while the tree is halted
    each of its rules brings it nearer. [W] bounds the ranks. *)

From Disperse.Linear.Proof Require Export Evolution.

Section Walks.
  Context `{Arena}.
  Variable W : nat.

  (** Finished nodes lead up to the stack, and the stack leads down to the tip. *)
  Definition to_tip (t : Shape) x :=
    if same_port (uplink t x) (Some (next_at t x)) && negb (x =? tip t) then W + rank_at t x else W - rank_at t x.

  (** A probe may follow a pointer that has since moved on. *)
  Definition after_probe (t : Shape) x p :=
    if (p =? next_at t x) && negb (x =? tip t) then 3 * to_tip t x + 2 else 6 * W + 5.

  Definition steps_left (t : Shape) task := match task with
    | Explorer _ (Descending x) | Rider _ _ x Standing => 3 * to_tip t x + 3
    | Explorer _ (Peeking x p) | Rider _ _ x (Reaching p _) => after_probe t x p
    | Rider _ _ x Missed | Rider _ _ _ (Fetching _ x) => 3 * to_tip t x + 4
    | Explorer _ (Ascending x _ | Withdrawing x _) | Collector _ _ _ x _ => rank_at t x + 1
    | _ => 0
    end.

  Definition walks_in task := match task with
    | Explorer m (Descending _ | Peeking _ _ | Ascending _ _ | Withdrawing _ _) => Some (host m)
    | Collector m b _ _ (Rising _) => Some (prey m b)
    | Rider T _ _ _ => Some T
    | _ => None
    end.

  (** The distance in a tree that is growing, and more than any other. *)
  Definition far := 6 * W + 6.

  Definition distance (f : Forest) task := match walks_in task with
    | Some T => match head_of (f T) with Open => far | _ => Nat.min (6 * W + 5) (steps_left (f T) task) end
    | None => 0
    end.

  Lemma distance_le_far f task : distance f task <= far.
  Proof. unfold distance, far. destruct (walks_in task); [destruct (head_of _)|]; lia. Qed.

  Lemma far_means_open f task : distance f task = far -> exists T, head_of (f T) = Open.
  Proof. unfold distance, far. destruct (walks_in task) as [T|]; [destruct (head_of (f T)) eqn:E; eauto|]; lia. Qed.

  Definition keeps_paths (f f' : Forest) :=
    forall T, head_of (f T) = Open \/ shape (f' T) = shape (f T) /\ head_of (f' T) = head_of (f T).

  Lemma kept_paths_are_no_longer f f' task : keeps_paths f f' -> distance f' task <= distance f task.
  Proof.
    intros Keeps. pose proof (distance_le_far f' task). unfold distance in *. destruct (walks_in task) as [T|]; auto.
    now destruct (Keeps T) as [->|[-> ->]].
  Qed.

  Section Halted.
    Variable t : Shape.
    Hypotheses (OK : Shaped t) (Light : mass t <= W).

    Lemma rank_bounded x : member t x = true -> rank_at t x <= W.
    Proof. intros B%(member_bounds t OK). lia. Qed.

    Lemma to_tip_bounded x : member t x = true -> to_tip t x <= 2 * W.
    Proof. intros R%rank_bounded. unfold to_tip. destruct (_ && _); lia. Qed.

    Lemma unfinished_has_child x : member t x = true -> x <> tip t -> ~ finished t x ->
      exists y q, edge t x (next_at t x) y q /\ above t y (tip t).
    Proof. intros [|]%(stack_or_finished t OK); [auto using stack_continues|easy]. Qed.

    Lemma pointer_leads_nearer x y q : x <> tip t -> edge t x (next_at t x) y q \/ edge t y q x (next_at t x) ->
      to_tip t y < to_tip t x.
    Proof.
      intros N [E|E]; pose proof (rank_grows t OK _ _ _ _ E); pose proof (rank_bounded _ (proj1 (proj2 E)));
        unfold to_tip; rewrite (proj2 (Nat.eqb_neq _ _) N).
      - pose proof (child_port_not_uplink t OK _ _ _ _ E) as Down.
        destruct (same_port_spec (uplink t x) (Some (next_at t x))); [easy|].
        destruct (unfinished_has_child x (proj1 E) N Down) as (z & r & E' & A).
        destruct (link_unique _ _ _ _ _ _ (edge_link _ _ _ _ _ E) (edge_link _ _ _ _ _ E')); subst.
        destruct (same_port_spec (uplink t y) (Some (next_at t y))) as [F|], (Nat.eqb_spec y (tip t)) as [|Y]; cbn;
          try lia.
        destruct (stack_continues t OK y A Y) as (? & ? & C & _). now destruct (child_port_not_uplink t OK _ _ _ _ C).
      - rewrite (edge_uplink _ _ _ _ _ E). cbn. rewrite Nat.eqb_refl. destruct (_ && _); cbn; lia.
    Qed.

    Lemma probe_sets_out x : x <> tip t -> after_probe t x (next_at t x) = 3 * to_tip t x + 2.
    Proof. intros N%Nat.eqb_neq. unfold after_probe. now rewrite N, Nat.eqb_refl. Qed.

    Lemma probe_arrives x p y q : edge t x p y q \/ edge t y q x p -> 3 * to_tip t y + 4 < after_probe t x p.
    Proof.
      intros E. pose proof (to_tip_bounded y ltac:(destruct E as [E|E]; apply E)). unfold after_probe.
      destruct (Nat.eqb_spec p (next_at t x)) as [->|], (Nat.eqb_spec x (tip t)) as [|N]; cbn; try lia.
      pose proof (pointer_leads_nearer _ _ _ N E). lia.
    Qed.

    Lemma probe_misses x p : member t x = true -> uplink t x <> Some p -> (forall y q, ~ edge t x p y q) ->
      after_probe t x p = 6 * W + 5.
    Proof.
      intros M Down None. unfold after_probe.
      destruct (Nat.eqb_spec p (next_at t x)) as [->|], (Nat.eqb_spec x (tip t)) as [|N]; auto.
      now destruct (unfinished_has_child x M N Down) as (y & q & ?%None & _).
    Qed.
  End Halted.

  Definition nearer (f : Forest) task task' := exists T, walks_in task = Some T /\ walks_in task' = Some T /\
    (head_of (f T) <> Open -> steps_left (f T) task' < Nat.min (6 * W + 5) (steps_left (f T) task)).

  Lemma nearer_distance f task task' : nearer f task task' ->
    0 < distance f task /\ distance f task' <= distance f task /\
      (distance f task < far -> distance f task' < distance f task).
  Proof.
    intros (T & Before & After & Less). unfold distance, far. rewrite Before, After.
    destruct (head_of (f T)); [lia|specialize (Less ltac:(easy)); lia..].
  Qed.

  (** Tasks of one kind differ only in where on their walk they are. *)
  Definition walk_kind task := match task with
    | Explorer _ (Descending _ | Peeking _ _) => 1
    | Explorer _ (Ascending _ _) => 2
    | Explorer _ (Withdrawing _ _) => 3
    | Collector _ _ _ _ (Rising _) => 4
    | Rider _ _ _ _ => 5
    | _ => 0
    end.

  Lemma halted_open_is_not_tip t x : head_at t x = Open -> head_of t <> Open -> x <> tip t.
  Proof. unfold head_at. now cases. Qed.

  Lemma walking_gets_nearer f task moves f' task' : Ready f task -> (forall T, mass (f T) <= W) ->
    rule f task moves f' task' -> walk_kind task <> 0 -> walk_kind task' = walk_kind task -> nearer f task task'.
  Proof.
    intros [OK _ K C] Light R Walks Goes_on. pose proof (fun T => shaped _ (OK T)) as Sh.
    examine R K C; try discriminate Goes_on; try (now destruct Walks); clear Walks Goes_on C;
      eexists; (split; [reflexivity|split; [reflexivity|]]); cbn [steps_left];
      match goal with |- head_of (f ?T) <> Open -> _ => specialize (Sh T); specialize (Light T); specialize (OK T) end;
      intros Halted; pose proof (to_tip_bounded _ Sh Light) as Bound;
      try match goal with Head : head_at _ _ = Open |- _ => pose proof (halted_open_is_not_tip _ _ Head Halted) end;
      try match goal with A : above _ _ _ |- _ => pose proof (proj2 (above_members _ _ _ A)) as M end;
      try (pose proof (proj1 (pinned_present _ OK _ Pins)) as M);
      try match goal with E : edge _ ?z _ _ _ |- _ =>
        pose proof (rank_grows _ Sh _ _ _ _ E); pose proof (rank_bounded _ Sh Light z (proj1 E)); lia end.
    - rewrite probe_sets_out by auto. specialize (Bound x M). lia.
    - assert (to_tip (f (host m)) z < to_tip (f (host m)) x) by eauto using pointer_leads_nearer.
      specialize (Bound x M). lia.
    - match goal with E : edge _ _ _ _ _ |- _ =>
        pose proof (probe_arrives _ Sh Light _ _ _ _ (or_introl E)); specialize (Bound y (proj1 (proj2 E))) end. lia.
    - rewrite probe_misses by auto. specialize (Bound x M). lia.
    - rewrite probe_sets_out by auto. specialize (Bound x M). lia.
    - match goal with E : _ \/ _ |- _ =>
        pose proof (probe_arrives _ Sh Light _ _ _ _ E); specialize (Bound y ltac:(destruct E as [E|E]; apply E)) end.
        lia.
    - rewrite probe_misses; auto; [specialize (Bound x M); lia|].
      now destruct (same_port_spec (uplink (f T) x) (Some p)).
    - specialize (Bound x M). lia.
    - specialize (Bound y ltac:(now apply pinned_present)). lia.
  Qed.
End Walks.
