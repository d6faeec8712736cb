(** What the time bound needs of every state besides the invariant, and of every step. *)

From Disperse.Linear.Proof Require Export Clock Blocking.

Section Watch.
  Context `{Scale}.

  (** The tree that a rule dooms. *)
  Definition dooms task task' := match takes task with Some _ => None | None => takes task' end.

  Definition chores (t : Tree) := over_members t (fun x => fan x + 2 - visits t x + if lifted t x then 0 else 1).

  Record becomes (t t' : Tree) : Prop := {
    shape_ages : ages t t';
    halted_shape : head_of t <> Open -> shape t' = shape t;
    doom_stays x : doomed_at t x = true -> doomed_at t' x = true;
    lifted_stays x : lifted t x = true -> lifted t' x = true }.

  Lemma becomes_refl t : becomes t t.
  Proof. constructor; auto using ages_refl. Qed.

  Lemma rule_becomes f task moves f' task' T : Ready f task -> rule f task moves f' task' -> Clocked (f T) ->
    Clocked (f' T) /\ becomes (f T) (f' T).
  Proof.
    intros Now R Clock. pose proof (shaped _ (ready_sound _ _ (rule_keeps_ready _ _ _ _ _ Now R) T)) as Sh'.
    destruct Now as [OK _ K C]. pose proof (shaped _ (OK T)) as Sh. pose proof (becomes_refl (f T)) as Same.
    assert (Grown : forall s, head_of (f T) = Open -> Clocked s /\ ages (f T) s ->
      Clocked (reshape s (f T)) /\ becomes (f T) (reshape s (f T))) by (intros s ? []; split; [|constructor]; easy).
    revert Sh'. examine R K C; try on_changed_tree T; intros Sh'; try (split; assumption);
      try (split; [exact Clock|constructor; cbn; auto using ages_refl; intros; goal_cases; auto]; fail);
      subst; apply Grown; eauto using retreat_clocked, pass_port_clocked, sprout_clocked, free_is_new.
  Qed.

  Lemma rule_fates f task moves f' task' T : Ready f task -> rule f task moves f' task' ->
    dooms task task' = Some T /\ fate (f T) = Alive /\ fate (f' T) = Taken \/
    dooms task task' <> Some T /\ (fate (f' T) = fate (f T) \/ fate (f T) = Taken /\ fate (f' T) = Gone).
  Proof.
    intros [OK _ K C] R. examine R K C; note_alive OK; try on_changed_tree T; cbn;
      solve [right; split; [congruence|auto]|auto].
  Qed.

  (** * What a task remembers *)

  (** An explorer goes on only from nodes that are no later than its own size. *)
  Definition shallow (t : Shape) m x := x = junc m \/ exists z p q, edge t z p x q /\ rank_at t z <= own_size m.

  (** A collector dooms the stack from the tip up, and then no explorer can get in. *)
  Definition exposed (t : Tree) z := member t z = true /\ doomed_at t z = false /\ ~ finished t z.
  Definition sealed (t : Tree) := forall z, ~ exposed t z.

  Definition remembers (f : Forest) task := match task with
    | Explorer m (Descending x | Ascending x _) => shallow (f (host m)) m x
    | Explorer m (Peeking x _) => rank_at (f (host m)) x <= own_size m
    | Explorer m (Holding x _ | Withdrawing x _) => forall z, exposed (f (host m)) z -> above (f (host m)) z x
    | Collector m b _ x (Rising _) => forall z, exposed (f (prey m b)) z -> above (f (prey m b)) z x
    | Collector m b _ _ _ => sealed (f (prey m b))
    | _ => True
    end.

  Lemma taken_is_static t t' : Sound t -> fate t = Taken -> becomes t t' ->
    shape t' = shape t /\ forall z, exposed t' z -> exposed t z.
  Proof.
    intros OK Doomed [_ Same Stays _]. specialize (Same ltac:(apply OK; congruence)). split; auto.
    unfold exposed. rewrite Same. intros z. specialize (Stays z). destruct (doomed_at t z); intuition congruence.
  Qed.

  Lemma memory_is_stable (f f' : Forest) task : Ready f task -> (forall T, becomes (f T) (f' T)) ->
    remembers f task -> remembers f' task.
  Proof.
    intros [OK _ K C] B. pose proof (fun T E => taken_is_static _ _ (OK T) (taken _ _ C T E) (B T)) as Static.
    assert (Shallow : forall m x, shallow (f (host m)) m x -> shallow (f' (host m)) m x).
    { intros m x [|(z & p & q & E & R)]; [now left|right]. destruct (B (host m)) as [[X _ _ _] _ _ _]. exists z, p, q.
      destruct (proj2 X z (proj1 E)) as (_ & _ & ->). eauto using extends_edge. }
    destruct task as [| |m []|m b k x []|]; cbn; auto; try (destruct (Static _ eq_refl) as [Same Less]; rewrite ?Same);
      unfold sealed, not; eauto.
    destruct K as (_ & _ & _ & [_ [_ M]%above_members] & _), (B (host m)) as [[[_ X] _ _ _] _ _ _].
    now destruct (X _ M) as (_ & _ & ->).
  Qed.

  Lemma shallow_by_rank t m x : Shaped t -> above t (junc m) x -> rank_at t x <= own_size m -> shallow t m x.
  Proof.
    intros OK [|z p y q _ E] R; [now left|right]. exists z, p, q. split; auto. apply (rank_grows t OK) in E. lia.
  Qed.

  Lemma shallow_parent t m x z p q : shallow t m x -> edge t z p x q -> junc m <> x -> rank_at t z <= own_size m.
  Proof.
    intros [|(? & ? & ? & E & R)] E' N; [congruence|]. now destruct (one_parent _ _ _ _ _ _ _ _ E E') as [-> _].
  Qed.

  Lemma rule_keeps_memory f task moves f' task' : Ready f task -> rule f task moves f' task' ->
    remembers f task -> remembers f' task'.
  Proof.
    intros [OK _ K C] R. pose proof (fun T => shaped _ (OK T)) as Sh.
    assert (Condemned : forall (t : Tree) x z, exposed (condemn x t) z -> exposed t z /\ z <> x).
    { unfold exposed. cbn. intros t x z. goal_cases; easy. }
    assert (Claimed : forall T lock z, exposed (claim lock (f T)) z -> above (f T) z (tip (f T))).
    { intros T lock z (M & _ & ?). now destruct (stack_or_finished _ (Sh T) z M). }
    examine R K C; cbn [remembers prey]; rewrite ?update_same; try (destruct b; exact (fun _ => I)); auto;
      try exact (fun P => P); intros Memory.
    - now left.
    - match goal with V : verdict _ _ _ = None, A : above _ _ x |- _ =>
        apply verdict_none in V; pose proof (member_bounds _ (Sh _) _ (proj2 (above_members _ _ _ A))) end.
      unfold smaller in *. lia.
    - apply shallow_by_rank; eauto using above_parent, shallow_parent.
    - right. eauto.
    - now apply shallow_by_rank.
    - apply shallow_by_rank; eauto using above_parent, shallow_parent.
    - unfold awaits_return in *. unpack. replace (base m) with (tip (f (own m))). apply Claimed.
    - apply Claimed.
    - intros v [?%Memory ?]%Condemned. eapply above_parent; eassumption.
    - intros v [?%Memory ?]%(Condemned (f (prey m b))). eapply above_parent; eassumption.
    - intros v [A%Memory N]%(Condemned (f (prey m b))).
      destruct (above_has_parent _ _ _ A N) as (? & ? & ? & ?%edge_uplink & _). congruence.
    - intros v [?%Memory _]%Condemned. easy.
  Qed.

  (** * States and steps *)

  Record Watched (s : State) : Prop := {
    watched_invariant :> Invariant s;
    all_clocked T : Clocked (s T);
    all_remember i : remembers s (tasks s i);
    only_labels T : labels <= T -> fate (s T) = Gone }.

  Lemma acts_keeps_watched i s moves s' : Watched s -> acts i s moves s' -> Watched s'.
  Proof.
    intros [I Clock Memory Labels] A. pose proof (acts_keeps_invariant s I _ _ _ A). destruct A as [f task R].
    pose proof (fun T => rule_becomes _ _ _ _ _ T (all_ready s I i) R (Clock T)) as B. constructor; auto; cbn.
    - apply B.
    - intros j. goal_cases; [eauto using rule_keeps_memory, all_ready|].
      apply (memory_is_stable s); auto using all_ready. apply B.
    - intros T L%Labels. destruct (rule_fates _ _ _ _ _ T (all_ready s I i) R); intuition congruence.
  Qed.

  (** One rule of the party [i], or its having to wait. *)
  Record steps i (s s' : State) : Prop := {
    before : Watched s;
    after : Watched s';
    bystander j : j <> i -> tasks s' j = tasks s j;
    actor : s' = s /\ stalled s i \/ exists moves, rule s (tasks s i) moves s' (tasks s' i) }.

  Lemma acts_steps i s moves s' : Watched s -> acts i s moves s' -> steps i s s'.
  Proof.
    intros W A. constructor; eauto using acts_keeps_watched, acts_spares_others.
    destruct A. cbn. rewrite update_same. eauto.
  Qed.

  Lemma step_becomes i s s' T : steps i s s' -> becomes (s T) (s' T).
  Proof.
    intros [W _ _ [[-> _]|[moves R]]]; [apply becomes_refl|].
    apply (rule_becomes _ _ _ _ _ T (all_ready s W i) R), W.
  Qed.

  Lemma step_fates i s s' T : steps i s s' ->
    dooms (tasks s i) (tasks s' i) = Some T /\ fate (s T) = Alive /\ fate (s' T) = Taken \/
    dooms (tasks s i) (tasks s' i) <> Some T /\ (fate (s' T) = fate (s T) \/ fate (s T) = Taken /\ fate (s' T) = Gone).
  Proof.
    intros [W _ _ [[-> _]|[moves R]]]; [|exact (rule_fates _ _ _ _ _ T (all_ready s W i) R)].
    right. split; auto. unfold dooms. now destruct (takes _).
  Qed.

  Lemma bulk_grows i s s' T : steps i s s' -> bulk (s T) <= bulk (s' T).
  Proof. intros [[[M%scaled_le _] _ _ _] _ _ _]%(step_becomes _ _ _ T). unfold bulk. lia. Qed.

  (** Changes in a sum over the parties come from the one that steps. *)
  Lemma step_in_sum i s s' (g g' : Task -> nat) d e : steps i s s' -> g Idle = 0 -> g' Idle = 0 ->
    (forall j, j <> i -> g' (tasks s j) <= g (tasks s j)) -> g' (tasks s' i) + d <= g (tasks s i) + e ->
    sum nodes (fun j => g' (tasks s' j)) + d <= sum nodes (fun j => g (tasks s j)) + e.
  Proof.
    intros [W W' Others _] Zero Zero' Rest Own. destruct (le_lt_dec nodes i) as [Out|Range].
    - rewrite (only_sources s W i Out), (only_sources s' W' i Out) in Own. apply Nat.add_le_mono; [|lia].
      apply sum_le. intros j L. rewrite Others by lia. apply Rest. lia.
    - pose proof (sum_change _ (fun j => g (tasks s j)) (update (fun j => g (tasks s j)) i (g' (tasks s' i))) i Range
        ltac:(intros; now apply update_other)) as Change. rewrite update_same in Change.
      enough (sum nodes (fun j => g' (tasks s' j)) <= sum nodes (update (fun j => g (tasks s j)) i (g' (tasks s' i))))
        by lia.
      apply sum_le. intros j _. goal_cases; auto. rewrite Others; auto.
  Qed.

  Lemma labelled s T : Watched s -> fate (s T) <> Gone -> T < labels.
  Proof. intros W N. destruct (le_lt_dec labels T); auto. now destruct N; apply W. Qed.
End Watch.
