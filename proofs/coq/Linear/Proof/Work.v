(** The work that is left in each tree and for each party, apart from walks, and how each rule lessens it.
    No tree has more than [W] ports. *)

From Disperse.Linear.Proof Require Export Walks.

Section Work.
  Context `{Arena}.
  Variable W : nat.
  Hypothesis heft_le : forall x, heft x <= fan x.

  Definition fits_in (f : Forest) := forall T, over_members (f T) fan <= W.

  (** Pays for a change of stage, after which any walk may be as long as can be. *)
  Definition stride := far W + 3.

  Definition progress (t : Shape) := over_members t (fun x => S (slot t x (next_at t x))).
  Definition chores (t : Tree) := over_members t (fun x => fan x + 2 - visits t x + if lifted t x then 0 else 1).

  Definition tree_work (t : Tree) := match fate t with
    | Alive => 9 * stride + 12 * W + 3 * (W - progress t)
    | Taken => 3 * chores t
    | Gone => 0
    end.

  (** Only dooming a tree leads to a higher stage, and the tree pays for that. *)
  Definition task_work task := match task with
    | Idle => 0
    | Rider _ true _ _ | Grower _ _ _ (Rejoining true) => stride
    | Explorer _ Unpinning => 2 * stride
    | Explorer _ (Homing _) => 3 * stride
    | Explorer _ (Ascending _ _) => 4 * stride
    | Explorer _ (Descending _ | Peeking _ _) => 5 * stride
    | Explorer _ Scouting => 6 * stride
    | Explorer _ Blocking => 7 * stride
    | Grower _ _ _ (Returning _) => 8 * stride
    | Grower _ _ _ (Trying _) => 8 * stride + 1
    | Grower _ _ _ Departing => 8 * stride + 2
    | Rider _ false _ _ | Grower _ _ _ (Rejoining false) => 9 * stride
    | Collector _ _ _ _ (Entering | Leaving | Sweeping) => 10 * stride
    | Collector _ _ _ _ (Probing _) => 10 * stride + 1
    | Collector _ _ _ _ (Choosing _) => 10 * stride + 2
    | Collector _ _ _ _ (Rising _) => 11 * stride
    | Explorer _ (Withdrawing _ _) => 12 * stride
    | Explorer _ (Holding _ _) => 13 * stride
    end.

  Lemma over_members_le t g h : (forall x, member t x = true -> g x <= h x) -> over_members t g <= over_members t h.
  Proof. intros L. apply sum_le. intros x _. specialize (L x). destruct (member t x); auto. Qed.

  Lemma over_members_lt t g h x : Shaped t -> member t x = true -> g x < h x -> (forall y, g y <= h y) ->
    over_members t g < over_members t h.
  Proof.
    intros OK M Less L. apply sum_lt with x;
      [intros y _; now destruct (member t y)|now apply (member_bounds t OK)|now rewrite M].
  Qed.

  Lemma progress_bounded t : Shaped t -> progress t <= over_members t fan.
  Proof. intros OK. apply over_members_le. intros x M. apply slot_lt; auto. now apply member_bounds. Qed.

  Lemma mass_bounded t : Shaped t -> mass t <= over_members t fan.
  Proof. intros OK. rewrite (mass_is_true t OK). now apply (over_members_le t heft). Qed.

  Lemma chores_bounded t : chores t <= 4 * over_members t fan.
  Proof.
    unfold chores, over_members. rewrite <- sum_scale. apply sum_le. intros x _. pose proof (some_port x).
    destruct (member t x), (lifted t x); lia.
  Qed.

  Lemma sprout_progresses t y q : member t y = false -> y < nodes -> progress t < progress (sprout y q t).
  Proof. intros New Y. apply sum_lt with y; auto; unfold slot; cbn; intros; goal_cases; rewrite ?New; lia. Qed.

  Lemma pass_port_progresses t : Shaped t -> S (slot t (tip t) (next_at t (tip t))) < fan (tip t) ->
    progress t < progress (pass_port t).
  Proof.
    intros OK More. pose proof (tip_member t OK) as M.
    pose proof (offset_next _ _ _ (uplink_is_port t OK _ M) (proj1 (proj2 (member_bounds t OK _ M))) More).
    apply (over_members_lt t _ _ (tip t)); auto; unfold slot; cbn; intros; goal_cases; lia.
  Qed.

  (** The rule changes at most one tree, and lessens the work by [d]. *)
  Definition saves d (f : Forest) task (f' : Forest) task' := exists V, (forall T, T <> V -> f' T = f T) /\
    tree_work (f' V) + task_work task' + d <= tree_work (f V) + task_work task.

  Lemma saves_in_task d f task task' : task_work task' + d <= task_work task -> saves d f task f task'.
  Proof. exists 0. split; auto; lia. Qed.

  Lemma saves_in_tree d f task V t task' : tree_work t + task_work task' + d <= tree_work (f V) + task_work task ->
    saves d f task (update f V t) task'.
  Proof. exists V. rewrite update_same. split; auto using update_other. Qed.

  Lemma saves_beside_tree d f task V t task' : tree_work t = tree_work (f V) -> task_work task' + d <= task_work task ->
    saves d f task (update f V t) task'.
  Proof. intros. apply saves_in_tree. lia. Qed.

  Lemma dooming_pays t lock : fate t = Alive -> over_members t fan <= W ->
    tree_work (claim lock t) + 9 * stride <= tree_work t.
  Proof.
    intros A L. pose proof (chores_bounded t). unfold tree_work. rewrite A. cbn. change (chores _) with (chores t). lia.
  Qed.

  Lemma growing_pays (t : Tree) s : fate t = Alive -> Shaped s -> over_members s fan <= W -> progress t < progress s ->
    tree_work (reshape s t) + 3 <= tree_work t.
  Proof. intros A OK%progress_bounded L P. unfold tree_work. cbn. rewrite A. lia. Qed.

  Lemma touring_pays (t t' : Tree) x : Shaped t -> fate t = Taken -> fate t' = fate t -> shape t' = shape t ->
    member t x = true ->
    (forall y, Nat.min (fan y + 2) (visits t y) <= visits t' y /\ (lifted t y = true -> lifted t' y = true)) ->
    visits t x < Nat.min (fan x + 2) (visits t' x) \/ lifted t x = false /\ lifted t' x = true ->
    tree_work t' + 3 <= tree_work t.
  Proof.
    intros OK Doomed Fate Same M All Some. unfold tree_work. rewrite Fate, Doomed. enough (chores t' < chores t) by lia.
    unfold chores. rewrite Same. apply (over_members_lt _ _ _ x); auto.
    - destruct (All x), (lifted t x), (lifted t' x); lia.
    - intros y. destruct (All y), (lifted t y), (lifted t' y); lia.
  Qed.

  Variant effect f task f' task' : Prop :=
  | changes_stage : saves (S (far W)) f task f' task' -> effect f task f' task'
  | works : saves 1 f task f' task' -> keeps_paths f f' -> walks_in task' = None -> effect f task f' task'
  | walks : saves 0 f task f' task' -> keeps_paths f f' -> nearer W f task task' -> effect f task f' task'.

  Local Ltac paths := intros U; try on_changed_tree U; auto.
  Local Ltac tree_unchanged :=
    first [apply saves_in_task|apply saves_beside_tree; [reflexivity|]]; cbn [task_work]; unfold stride;
    repeat match goal with |- context [if ?b then _ else _] => destruct b end; lia.
  Local Ltac tours x := apply works; [apply saves_in_tree|paths|reflexivity]; cbn [task_work];
    match goal with |- tree_work ?t + _ + _ <= tree_work ?old + _ =>
      enough (tree_work t + 3 <= tree_work old) by lia end;
    apply (touring_pays _ _ x); auto; cbn; [intros ?; goal_cases; (split; [try lia|auto])|rewrite ?update_same;
      try lia].

  Lemma rule_has_effect f task moves f' task' : Ready f task -> fits_in f -> fits_in f' -> rule f task moves f' task' ->
    effect f task f' task'.
  Proof.
    intros Now Fits Fits' R. pose proof (ready_sound _ _ (rule_keeps_ready _ _ _ _ _ Now R)) as OK'.
    assert (Light : forall T, mass (f T) <= W) by (intros T; rewrite <- (Fits T); apply mass_bounded, Now).
    pose proof (walking_gets_nearer W _ _ _ _ _ Now Light R) as Near. destruct Now as [OK _ K C].
    pose proof (fun T => shaped _ (OK T)) as Sh.
    examine R K C; note_alive OK; clear C;
      try solve [apply walks; [| |apply Near; easy]; [tree_unchanged|paths]]; clear Near;
      try solve [apply changes_stage; tree_unchanged | apply works; [tree_unchanged|paths|reflexivity]].
    - specialize (OK' T). specialize (Fits' T). rewrite update_same in *.
      apply works; [apply saves_in_tree|paths|reflexivity].
      enough (tree_work (reshape (sprout y q (f T)) (f T)) + 3 <= tree_work (f T)) by (cbn [task_work]; lia).
      apply growing_pays; auto using open_alive; [apply OK'|]. apply sprout_progresses; auto using free_is_new.
      apply (member_bounds _ (shaped _ OK')), update_same.
    - specialize (OK' T). rewrite update_same in *. apply works; [apply saves_in_tree|paths|reflexivity].
      enough (tree_work (reshape (pass_port (f T)) (f T)) + 3 <= tree_work (f T)) by (cbn [task_work]; lia).
      apply growing_pays; auto using open_alive; [apply OK'|apply Fits|]. subst. now apply pass_port_progresses.
    - destruct yields; [intuition congruence|]. apply changes_stage. tree_unchanged.
    - apply changes_stage, saves_in_tree. pose proof (dooming_pays (f (own m)) false ltac:(auto) (Fits _)).
      cbn [task_work]. unfold stride in *. lia.
    - apply changes_stage, saves_in_tree. pose proof (dooming_pays (f (host m)) true ltac:(auto) (Fits _)).
      cbn [task_work]. unfold stride in *. lia.
    - tours x.
    - assert (slot (f (prey m b)) x p < fan x) by now apply slot_lt. tours x.
    - assert (member (f (prey m b)) x = true /\ z <> x) as [] by eauto using edge_distinct. tours x. goal_cases; lia.
    - assert (member (f (prey m b)) x = true /\ z <> x) as [] by eauto using edge_distinct. tours x. goal_cases; lia.
    - tours x.
    - match goal with A : above _ x _, All : forall z, _ -> _ |- _ =>
        destruct (above_members _ _ _ A) as [M _]; assert (lifted (f (prey m b)) x = false) by (apply All; auto) end.
      tours x. auto.
    - apply changes_stage, saves_in_tree. change (tree_work (vanish _)) with 0.
      destruct b; cbn [task_work]; unfold stride; lia.
    - destruct gift; [intuition congruence|]. apply changes_stage. tree_unchanged.
  Qed.
End Work.
