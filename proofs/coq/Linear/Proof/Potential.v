(** A potential that no turn raises, and that falls whenever every party has had a turn. It is the work that
    is left, and the longest of the walks. All trees have labels below [N], and at most [W] ports. *)

From Disperse.Linear.Proof Require Export Work Blocking.

Fixpoint highest n (g : nat -> nat) := match n with 0 => 0 | S m => Nat.max (g m) (highest m g) end.

Lemma highest_le n g b : highest n g <= b <-> forall i, i < n -> g i <= b.
Proof.
  induction n; cbn; [split; lia|]. rewrite Nat.max_lub_iff, IHn. split; [|auto].
  intros [] i ?. destruct (Nat.eq_dec i n); subst; auto. assert (i < n) by lia. auto.
Qed.

Section Potential.
  Context `{Arena}.
  Variables W N : nat.
  Hypothesis heft_le : forall x, heft x <= fan x.

  Record Bounded (s : State) : Prop := {
    bounded_invariant : Invariant s;
    bounded_ports : fits_in W s;
    bounded_labels T : N <= T -> fate (s T) = Gone }.

  Definition work (s : State) := sum N (fun T => tree_work W (s T)) + sum nodes (fun i => task_work W (tasks s i)).
  Definition walk (s : State) i := distance W s (tasks s i).
  Definition potential s := work s + highest nodes (walk s).

  Lemma walk_le_highest s i : Invariant s -> walk s i <= highest nodes (walk s).
  Proof.
    intros I. destruct (le_lt_dec nodes i); [|now apply (highest_le nodes (walk s))].
    unfold walk. rewrite (only_sources s I) by auto. apply Nat.le_0_l.
  Qed.

  Lemma longest_walk_le_far s : highest nodes (walk s) <= far W.
  Proof. apply highest_le. intros. apply distance_le_far. Qed.

  Lemma saves_work d (s : State) i f task : i < nodes -> (forall T, N <= T -> fate (s T) = Gone /\ fate (f T) = Gone) ->
    saves W d s (tasks s i) f task -> work {| forest := f; tasks := update (tasks s) i task |} + d <= work s.
  Proof.
    intros Range Labels (V & Others & Less). unfold work. cbn.
    pose proof (sum_change _ (fun j => task_work W (tasks s j)) (fun j =>
      task_work W (update (tasks s) i task j)) _ Range
      ltac:(intros; cbn beta; now rewrite update_other)) as Tasks. cbn beta in Tasks. rewrite update_same in Tasks.
    destruct (le_lt_dec N V) as [[Before After]%Labels|Named].
    - rewrite (sum_ext N _ (fun T => tree_work W (s T)));
        [unfold tree_work in Less; rewrite Before, After in Less; lia|].
      intros T _. destruct (Nat.eq_dec T V) as [->|]; [unfold tree_work; now rewrite Before, After|now rewrite Others].
    - pose proof (sum_change _ (fun T => tree_work W (s T)) (fun T => tree_work W (f T)) _ Named
        ltac:(intros; cbn beta; now rewrite Others)) as Trees. cbn beta in Trees. lia.
  Qed.

  Definition no_worse s s' := work s' <= work s /\ forall j, walk s' j <= walk s j.

  Lemma no_worse_highest s s' : Invariant s -> (forall j, walk s' j <= walk s j) ->
    highest nodes (walk s') <= highest nodes (walk s).
  Proof. intros I L. apply highest_le. intros j _. rewrite L. now apply walk_le_highest. Qed.

  Lemma no_worse_potential s s' : Invariant s -> no_worse s s' -> potential s' <= potential s.
  Proof. intros I [? ?%no_worse_highest]; auto. unfold potential. lia. Qed.

  Definition walked i s s' := 0 < walk s i /\ (walk s i < far W -> walk s' i < walk s i).

  Lemma acts_lowers_or_walks i s moves s' : Bounded s -> Bounded s' -> acts i s moves s' ->
    potential s' < potential s \/ no_worse s s' /\ walked i s s'.
  Proof.
    intros [I Fits Labels] [_ Fits' Labels'] A. pose proof (actor_in_range s I _ _ _ A) as Range.
    pose proof (longest_walk_le_far s') as Far. pose proof (no_worse_highest s s' I) as Highest.
    destruct A as [f task R].
    pose proof (fun d => saves_work d s i f task Range (fun T L => conj (Labels T L) (Labels' T L))) as Saves.
    set (s' := {| forest := f; tasks := update (tasks s) i task |}) in *.
    assert (Walks : keeps_paths s f -> distance W f task <= walk s i -> forall j, walk s' j <= walk s j).
    { intros Paths Own j. unfold walk. cbn. goal_cases; auto using kept_paths_are_no_longer. }
    destruct (rule_has_effect W heft_le _ _ _ _ _ (all_ready s I i) Fits Fits' R)
      as [Less%Saves|Less%Saves Paths Stands|Less%Saves Paths Near].
    - left. unfold potential. lia.
    - left. specialize (Highest (Walks Paths ltac:(unfold distance; rewrite Stands; lia))). unfold potential. lia.
    - right. apply nearer_distance in Near. pose proof (kept_paths_are_no_longer W s f task Paths).
      unfold walked, no_worse.
      splits; [lia|apply Walks; auto|..]; unfold walk; cbn; rewrite ?update_same; lia.
  Qed.

  Lemma turn_lowers_or_walks i s s' : takes_turn i s s' -> Bounded s -> Bounded s' ->
    potential s' < potential s \/ no_worse s s' /\ (s' = s /\ stalled s i \/ walked i s s').
  Proof.
    induction 1 as [s|s s' A|s s1 s' A Rest IH]; intros B B'.
    - right. repeat split; auto.
    - destruct (acts_lowers_or_walks _ _ _ _ B B' A); tauto.
    - pose proof (bounded_invariant _ B) as I. pose proof (acts_keeps_invariant s I _ _ _ A) as I1.
      assert (B1 : Bounded s1).
      { constructor; auto; intros T; [rewrite <- (bounded_ports _ B' T); eauto using evolves_over_members,
          turn_evolves|].
        intros L. now apply (acts_evolves _ _ _ _ T I A), B. }
      pose proof (no_worse_potential s s1 I). pose proof (no_worse_potential s1 s' I1).
      destruct (acts_lowers_or_walks _ _ _ _ B B1 A) as [|[First Walked]], (IH B1 B') as [|[Second _]];
        try (left; intuition lia).
      right. destruct First as [? First], Second as [? Second].
      split; [split; [lia|intros j; now rewrite Second]|right].
      specialize (Second i). unfold walked in *. lia.
  Qed.

  Inductive plays : list nat -> State -> State -> Prop :=
  | plays_nothing s : Bounded s -> plays [] s s
  | plays_turn i order s s1 s' : Bounded s -> takes_turn i s s1 -> plays order s1 s' -> plays (i :: order) s s'.

  Lemma plays_bounded order s s' : plays order s s' -> Bounded s.
  Proof. now intros []. Qed.

  (** The party of a growing tree. It neither waits nor walks. *)
  Definition grows task := match task with Grower _ _ _ _ | Explorer _ Blocking => True | _ => False end.

  Lemma open_tree_grows s T : Invariant s -> head_of (s T) = Open -> exists i, grows (tasks s i).
  Proof.
    intros I Growing. destruct (keeper_exists s I T) as [i Keeps]; [congruence|]. exists i.
    pose proof (all_know s I i) as K.
    pose proof (taken _ _ (all_covered s I i) T) as Doomed. pose proof (open_alive _ (all_sound s I T) Growing).
    destruct (tasks s i) as [| |m []|m [] ? ? ?|]; inv Keeps; cbn in *; auto; unfold awaits_return in K; unpack;
      try congruence.
    specialize (Doomed eq_refl). congruence.
  Qed.

  Lemma stalled_stands s i : stalled s i -> walk s i = 0 /\ ~ grows (tasks s i).
  Proof. unfold stalled, walk. now destruct (tasks s i) as [| |? []|? ? ? ? []|]; intros []. Qed.

  Lemma grower_stands s i : grows (tasks s i) -> walk s i = 0.
  Proof. unfold walk. now destruct (tasks s i) as [| |? []| |]. Qed.

  (** What it takes for the potential not to fall. *)
  Record idles order s s' : Prop := {
    idling_no_worse : no_worse s s';
    idling_walks j : In j order -> walk s j < far W -> walk s' j <= walk s j - 1;
    idling_no_growth j : In j order -> ~ grows (tasks s j);
    idling_stalls : (forall j, walk s j = 0) -> forall j, In j order -> stalled s j }.

  Lemma play_lowers_or_idles order s s' : plays order s s' -> potential s' < potential s \/ idles order s s'.
  Proof.
    induction 1 as [s B|i order s s1 s' B Turn Rest IH]; [right; now repeat constructor|].
    pose proof (plays_bounded _ _ _ Rest) as B1.
    pose proof (no_worse_potential s s1 (bounded_invariant _ B)).
    pose proof (no_worse_potential s1 s' (bounded_invariant _ B1)).
    destruct (turn_lowers_or_walks _ _ _ Turn B B1) as [|[First Did]], IH as [|[Second Walks Stands Stalls]];
      try (left; intuition lia).
    right. destruct First as [? First], Second as [? Second]. pose proof (stalled_stands s i) as Stalled.
    assert (Mine : ~ grows (tasks s i)) by (intros G; pose proof (grower_stands _ _ G); destruct Did as [|[]];
      [tauto|lia]).
    constructor.
    - split; [lia|intros j; now rewrite Second].
    - intros j In. specialize (First j). specialize (Second j). destruct In as [<-|In]; [|specialize (Walks j In); lia].
      destruct Did as [[_ []%Stalled]|[]]; lia.
    - intros j In. destruct (Nat.eq_dec j i) as [->|Other]; auto. rewrite <- (turn_spares_others _ _ _ _ Turn Other).
      destruct In; [congruence|auto].
    - intros None. destruct Did as [[-> ?]|[]]; [intros j [<-|]; auto|]. specialize (None i). lia.
  Qed.

  Lemma play_never_raises order s s' : plays order s s' -> potential s' <= potential s.
  Proof.
    intros Play. destruct (play_lowers_or_idles _ _ _ Play) as [|[]]; [lia|].
    apply no_worse_potential; auto. apply (plays_bounded _ _ _ Play).
  Qed.

  Lemma epoch_lowers order s s' : plays order s s' -> (forall j, tasks s j <> Idle -> In j order) ->
    potential s' < potential s \/ forall j, tasks s j = Idle.
  Proof.
    intros Play Everybody. pose proof (bounded_invariant _ (plays_bounded _ _ _ Play)) as I.
    destruct (play_lowers_or_idles _ _ _ Play) as [|[[Work Shorter] Walks Stands Stalls]]; auto.
    assert (Listed : forall j, tasks s j = Idle \/ In j order) by (intros j; specialize (Everybody j);
      destruct (tasks s j); auto; right; now apply Everybody).
    pose proof (fun j => walk_le_highest s j I) as Longest. destruct (highest nodes (walk s)) as [|r] eqn:Highest.
    - right. apply somebody_can_act; auto. intros j. destruct (Listed j); [now left|]. apply Stalls; auto with arith.
    - left. enough (highest nodes (walk s') <= r) by (unfold potential; lia). apply highest_le. intros j _.
      specialize (Longest j). specialize (Shorter j). destruct (Listed j) as [Idles|In].
      + destruct (stalled_stands s j); [now left|lia].
      + enough (walk s j <> far W) by (pose proof (distance_le_far W s (tasks s j) : walk s j <= _);
          specialize (Walks j In); lia).
        intros [T [l G]%open_tree_grows]%far_means_open; auto.
        destruct (Listed l) as [E|L]; [now rewrite E in G|exact (Stands l L G)].
  Qed.
End Potential.
