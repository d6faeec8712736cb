(** What is left to do in a doomed tree: its tour, and the longest walk for which the tour has to wait. *)

From Disperse.Linear.Proof Require Export Trips.

Section Duties.
  Context `{Scale}.

  Definition ports_up_to (t : Tree) x := over_present t (fun z => if rank_at t z <=? rank_at t x then fan z else 0).

  (** An explorer in a sealed tree only goes up. *)
  Definition guest_duty (t : Tree) V task := match task with
    | Explorer m (Descending x | Ascending x _) => if V =? host m then ports_up_to t x else 0
    | Explorer m (Peeking _ _) => if V =? host m then 2 * over_present t fan else 0
    | _ => 0
    end.

  (** The collector on its way to the root. *)
  Definition climb_duty (t : Tree) V task := match task with
    | Explorer m (Holding _ _) => if V =? host m then 5 * bulk t else 0
    | Explorer m (Withdrawing x _) => if V =? host m then 4 * bulk t + rank_at t x else 0
    | Collector m b _ x (Rising _) => if V =? prey m b then 3 * bulk t + rank_at t x else 0
    | _ => 0
    end.

  (** The tree's own party on its last trip. *)
  Definition trip_duty (f : Forest) V task :=
    match on_trip task with Some m => if V =? own m then 12 * bulk (f V) - trip_done f task else 0 | None => 0 end.

  Definition duty (s : State) V i :=
    Nat.max (guest_duty (s V) V (tasks s i)) (Nat.max (climb_duty (s V) V (tasks s i)) (trip_duty s V (tasks s i))).

  Definition left_to_do (s : State) V := chores (s V) + highest nodes (duty s V).

  Lemma over_members_le t g h : (forall x, member t x = true -> g x <= h x) -> over_members t g <= over_members t h.
  Proof. intros L. apply sum_le. intros x _. specialize (L x). destruct (member t x); auto. Qed.

  Lemma over_members_lt t g h x : Shaped t -> member t x = true -> g x < h x -> (forall y, g y <= h y) ->
    over_members t g < over_members t h.
  Proof.
    intros OK M Less L. apply sum_lt with x;
      [intros y _; now destruct (member t y)|now apply (member_bounds t OK)|now rewrite M].
  Qed.

  Lemma ports_up_to_le t x : ports_up_to t x <= over_present t fan.
  Proof. apply over_members_le. intros z _. destruct (_ <=? _), (lifted t z); lia. Qed.

  Lemma present_ports_le (t : Tree) : Clocked t -> over_present t fan <= bulk t.
  Proof. intros C. rewrite <- (ports_le_bulk t C). apply over_members_le. intros z _. destruct (lifted t z); lia. Qed.

  Lemma ports_up_to_positive t x : Sound t -> present t x -> 0 < ports_up_to t x.
  Proof.
    intros OK [M L]. unfold lt, ports_up_to, over_present, over_members.
    rewrite <- (sum_term _ _ x), M, L, Nat.leb_refl; [apply some_port|now apply (member_bounds _ (shaped _ OK))].
  Qed.

  Lemma ports_up_to_parent t z p x q : Sound t -> present t x -> edge t z p x q -> ports_up_to t z < ports_up_to t x.
  Proof.
    intros OK [M L] E%(rank_grows _ (shaped _ OK)). apply over_members_lt with x; auto using shaped.
    - rewrite L, Nat.leb_refl, (proj2 (Nat.leb_gt _ _) E). apply some_port.
    - intros y. destruct (lifted t y), (Nat.leb_spec (rank_at t y) (rank_at t z)),
        (Nat.leb_spec (rank_at t y) (rank_at t x)); lia.
  Qed.

  Lemma guest_duty_le t V task : guest_duty t V task <= 2 * over_present t fan.
  Proof. destruct task as [| |m []| |]; cbn; goal_cases; rewrite ?ports_up_to_le; lia. Qed.

  Lemma rank_lt_bulk t x : Shaped t -> member t x = true -> rank_at t x < bulk t.
  Proof. intros OK B%(member_bounds t OK). pose proof (scaled_le (rank_at t x) (mass t)). unfold bulk. lia. Qed.

  Section OneState.
    Variables (s : State) (V : nat).
    Hypothesis W : Watched s.

    Lemma duty_le_highest i : duty s V i <= highest nodes (duty s V).
    Proof.
      destruct (le_lt_dec nodes i); [|now apply highest_term]. unfold duty. rewrite (only_sources s W) by auto.
      apply Nat.le_0_l.
    Qed.

    Lemma climb_duty_cases i : let d := climb_duty (s V) V (tasks s i) in
      d = 0 \/ 3 * bulk (s V) <= d <= 5 * bulk (s V) /\ untoured (s V).
    Proof.
      pose proof (all_know s W i) as K. pose proof (fun x => rank_lt_bulk _ x (shaped _ (all_sound s W V))) as Rank.
      destruct (tasks s i) as [| |m []|m b k x []|]; cbn [climb_duty]; goal_cases; auto; right; cbn in K;
        unfold locked_by in K;
        unpack; (split; [|assumption]); try lia;
        match goal with A : above _ _ _ |- _ => apply above_members in A end; specialize (Rank x ltac:(tauto)); lia.
    Qed.

    Lemma trip_done_vs_own i m : fate (s V) = Taken -> on_trip (tasks s i) = Some m -> own m = V ->
      trip_done s (tasks s i) <= 6 * bulk (s V) /\ untoured (s V).
    Proof.
      intros Doomed Trip Own. pose proof (trip_done_le s i m W Trip) as L.
      pose proof (open_alive _ (all_sound s W V)) as Lives. rewrite <- Own in *.
      assert (awaits_return (s (own m)) (own_size m) (base m)) as (_ & Mass & _ & ? & _).
      { pose proof (all_know s W i) as K. destruct (tasks s i) as [| |? []| |]; try discriminate Trip;
          injection Trip as ->; try apply K.
        cbn in K. intuition congruence. }
      split; auto. unfold trip_limit in L. unfold bulk. rewrite Mass. lia.
    Qed.

    Lemma trip_duty_cases i : trip_duty s V (tasks s i) = 0 \/ exists m, on_trip (tasks s i) = Some m /\ own m = V.
    Proof. unfold trip_duty. destruct (on_trip (tasks s i)) as [m|]; [destruct (Nat.eqb_spec V (own m))|]; eauto. Qed.

    (** The bound [b] may count only the nodes that are still there. *)
    Lemma left_to_do_le b : fate (s V) = Taken -> over_present (s V) fan <= b -> (untoured (s V) -> bulk (s V) <= b) ->
      left_to_do s V <= 16 * b.
    Proof.
      intros Doomed Ports Whole. unfold left_to_do. assert (chores (s V) <= 4 * over_present (s V) fan).
      { unfold chores, over_present, over_members. rewrite <- sum_scale. apply sum_le. intros x _.
        pose proof (some_port x).
        pose proof (lifted_last _ (all_sound s W V) x). destruct (member _ x), (lifted _ x); lia. }
      enough (highest nodes (duty s V) <= 12 * b) by lia. apply highest_le. intros i _. repeat apply Nat.max_lub.
      - rewrite guest_duty_le. lia.
      - destruct (climb_duty_cases i) as [|[? ?%Whole]]; lia.
      - destruct (trip_duty_cases i) as [|(m & Trip & Own)]; [lia|].
        destruct (trip_done_vs_own i m Doomed Trip Own) as [_ ?%Whole]. unfold trip_duty. rewrite Trip.
        destruct (_ =? _); lia.
    Qed.

    (** Until the tree is sealed, the collector has further to go than any guest. *)
    Lemma sealed_or_outlasted : fate (s V) = Taken ->
      sealed (s V) \/ forall (t : Tree) task, Clocked t -> bulk t = bulk (s V) ->
        guest_duty t V task < highest nodes (duty s V).
    Proof.
      intros Doomed. destruct (collector_exists s W V Doomed) as [i Takes]. pose proof (all_remember s W i) as Memory.
      assert (sealed (s V) \/ 3 * bulk (s V) <= climb_duty (s V) V (tasks s i)) as [|Far]; auto.
      { destruct (tasks s i) as [| |? []|? ? ? ? []|]; inv Takes; auto; right; cbn; rewrite Nat.eqb_refl; lia. }
      right. intros t task C%present_ports_le Same. pose proof (guest_duty_le t V task).
      pose proof (duty_le_highest i) as L.
      unfold duty at 1 in L. assert (0 < bulk (s V)) by (unfold bulk; lia). lia.
    Qed.
  End OneState.

  (** * Steps *)

  Lemma chores_shrink (t t' : Tree) : shape t' = shape t ->
    (forall y, Nat.min (fan y + 2) (visits t y) <= visits t' y /\ (lifted t y = true -> lifted t' y = true)) ->
    forall x, Shaped t -> member t x = true ->
    visits t x < Nat.min (fan x + 2) (visits t' x) \/ lifted t x = false /\ lifted t' x = true -> chores t' < chores t.
  Proof.
    intros Same All x OK M Some. unfold chores. rewrite Same. apply (over_members_lt _ _ _ x); auto.
    - destruct (All x), (lifted t x), (lifted t' x); lia.
    - intros y. destruct (All y), (lifted t y), (lifted t' y); lia.
  Qed.

  (** How many rules a touring collector may take before its next chore. *)
  Definition preamble task := match task with Collector _ _ _ _ (Choosing _) => 2 | Collector _ _ _ _ (Probing _) =>
    1 | _ => 0 end.

  Local Ltac chore x := left; apply chores_shrink with x; auto; cbn;
    [intros ?; goal_cases; (split; [try lia|auto])|rewrite ?update_same; auto; try lia].

  Lemma rule_does_chores f task moves f' task' V : Ready f task -> rule f task moves f' task' -> fate (f V) = Taken ->
    chores (f' V) < chores (f V) \/ chores (f' V) = chores (f V) /\
      forall m b, role task = Tours m b -> prey m b = V -> preamble task' < preamble task.
  Proof.
    intros [OK _ K C] R Doomed. pose proof (fun T => shaped _ (OK T)) as Sh. pose proof (open_alive _ (OK V)) as Lives.
    examine R K C; try on_changed_tree V; try (specialize (Lives ltac:(assumption)); congruence);
      try (right; split; [reflexivity|]; intros ? ? [= <- <-] ?; first [cbn; lia|congruence]);
      try (right; split; [reflexivity|discriminate]).
    - chore x.
    - assert (slot (f (prey m b)) x p < fan x) by now apply slot_lt. chore x.
    - assert (member (f (prey m b)) x = true /\ z <> x) as [] by eauto using edge_distinct. chore x. goal_cases; lia.
    - assert (member (f (prey m b)) x = true /\ z <> x) as [] by eauto using edge_distinct. chore x. goal_cases; lia.
    - chore x.
    - match goal with A : above _ x _, All : forall z, _ -> _ |- _ =>
        destruct (above_members _ _ _ A) as [M _]; assert (lifted (f (prey m b)) x = false) by (apply All; auto) end.
      chore x.
    - match goal with A : above _ ?x _, All : forall z, _ -> _ |- _ =>
        assert (lifted (f (prey m b)) x = false) by (apply All; auto) end.
      chore (exit_node m b).
  Qed.

  Section OneStep.
    Variables (j : nat) (s s' : State) (V : nat).
    Hypotheses (Step : steps j s s') (Doomed : fate (s V) = Taken).
    Let W := before _ _ _ Step.

    Lemma doomed_is_static : shape (s' V) = shape (s V) /\ (sealed (s V) -> sealed (s' V)).
    Proof.
      destruct (taken_is_static _ _ (all_sound s W V) Doomed (step_becomes _ _ _ V Step)) as [? Less].
      split; auto. intros Sealed z E%Less. exact (Sealed z E).
    Qed.

    Lemma chores_never_grow : chores (s' V) <= chores (s V).
    Proof.
      destruct (actor _ _ _ Step) as [[E _]|[moves R]]; [now rewrite E|].
      destruct (rule_does_chores _ _ _ _ _ V (all_ready s W j) R Doomed); lia.
    Qed.

    Lemma guest_duty_shrinks i : sealed (s V) -> guest_duty (s' V) V (tasks s' i) <= guest_duty (s V) V (tasks s i) /\
      (j = i -> role (tasks s' i) = role (tasks s i) ->
        guest_duty (s' V) V (tasks s' i) <= guest_duty (s V) V (tasks s i) - 1).
    Proof.
      intros Sealed. assert (Lifts : forall task, guest_duty (s' V) V task <= guest_duty (s V) V task).
      { assert (L : forall g, over_present (s' V) g <= over_present (s V) g).
        { intros g. unfold over_present. rewrite (proj1 doomed_is_static). apply over_members_le. intros x _.
          pose proof (lifted_stays _ _ (step_becomes _ _ _ V Step) x).
          destruct (lifted (s V) x), (lifted (s' V) x); lia. }
        intros [| |m []| |]; cbn; auto; destruct (_ =? _); auto; unfold ports_up_to; rewrite ?(proj1 doomed_is_static);
          auto.
        specialize (L fan). lia. }
      destruct (Nat.eq_dec j i) as [<-|]; [|rewrite (bystander _ _ _ Step) by auto; now split].
      specialize (Lifts (tasks s' j)).
      enough (guest_duty (s V) V (tasks s' j) <= guest_duty (s V) V (tasks s j) - 1 \/
        guest_duty (s V) V (tasks s' j) <= guest_duty (s V) V (tasks s j) /\ role (tasks s' j) <> role (tasks s j))
        as [|[]] by (split; intros; easy || lia).
      destruct (actor _ _ _ Step) as [[-> [->|Held]]|[moves R]];
        [now left|left; now destruct (tasks s j) as [| |? []| |]|].
      pose proof (all_ready s W j) as Now. pose proof Now as [OK _ K C]. pose proof (ports_up_to_le (s V)) as All.
      assert (Inside : forall m x, host m = V -> visits (s V) (junc m) = 0 -> above (s V) (junc m) x ->
        present (s V) x).
      { intros m x _ U A. apply unvisited_present; eauto using unvisited_below. now apply above_members in A. }
      clear Lifts. revert R. generalize (forest s'). intros f' R.
      examine R K C; try (left; apply Nat.le_0_l); try (destruct b; left; apply Nat.le_0_l);
        cbn [guest_duty]; (destruct (Nat.eqb_spec V (host m)) as [Host|]; [|now left]); rewrite <- ?Host in *;
        try match goal with A : above _ _ ?x |- _ =>
          assert (There : present (s V) x) by (now apply (Inside m));
            pose proof (ports_up_to_positive _ _ (OK V) There) end;
        try match goal with E : edge _ _ _ _ _, There : present _ _ |- _ =>
          pose proof (ports_up_to_parent _ _ _ _ _ (OK V) There E); lia end.
      - destruct (Sealed (junc m)). match goal with E : verdict _ _ _ = None |- _ =>
          apply verdict_none in E as [Undoomed _] end.
        rewrite Host in *. split; [now apply pinned_present|split; auto].
        exact (junction_unfinished m _ _ Now ltac:(easy) Undoomed).
      - now right.
      - destruct (Sealed x). match goal with E : verdict _ _ _ = None |- _ => apply verdict_none in E as [? _] end.
        split; [apply There|auto].
      - pose proof (All x). pose proof (All y). lia.
      - pose proof (All x). lia.
    Qed.

    Lemma climb_duty_shrinks i : climb_duty (s' V) V (tasks s' i) <= climb_duty (s V) V (tasks s i) /\
      (j = i -> role (tasks s' i) = role (tasks s i) -> ~ held_up s (tasks s i) ->
       climb_duty (s' V) V (tasks s' i) <= climb_duty (s V) V (tasks s i) - 1).
    Proof.
      replace (climb_duty (s' V) V) with (climb_duty (s V) V)
        by (unfold climb_duty; now rewrite (proj1 doomed_is_static)).
      destruct (Nat.eq_dec j i) as [<-|]; [|rewrite (bystander _ _ _ Step) by auto; now split].
      destruct (actor _ _ _ Step) as [[-> [->|Held]]|[moves R]]; [now split..|].
      pose proof (all_ready s W j) as [OK _ K C]. pose proof (shaped _ (OK V)) as Sh. revert R. generalize (forest s').
      intros f' R.
      examine R K C; try (split; intros; apply Nat.le_0_l); try (destruct b; split; intros; apply Nat.le_0_l);
        note_alive OK;
        cbn [climb_duty prey role]; (match goal with |- context [V =? ?U] => destruct (Nat.eqb_spec V U) as [Prey|];
          [|now split] end);
        rewrite <- ?Prey in *; try congruence;
        try match goal with E : edge _ _ _ _ _ |- _ => pose proof (rank_grows _ Sh _ _ _ _ E) end; split;
          try discriminate; try lia.
      match goal with A : above _ _ x |- _ => pose proof (rank_lt_bulk _ _ Sh (proj2 (above_members _ _ _ A))) end. lia.
    Qed.

    Lemma trip_duty_shrinks i : trip_duty s' V (tasks s' i) <= trip_duty s V (tasks s i).
    Proof.
      unfold trip_duty. rewrite (proj1 doomed_is_static). destruct (on_trip (tasks s i)) as [m|] eqn:Trip.
      - pose proof (trip_goes_on j i s s' m Step Trip) as Goes. destruct (on_trip (tasks s' i)); [|lia].
        destruct Goes as ([= ->] & ? & _); [easy|]. destruct (_ =? _); lia.
      - destruct (Nat.eq_dec j i) as [<-|]; [|now rewrite (bystander _ _ _ Step), Trip by auto].
        destruct (actor _ _ _ Step) as [[-> _]|[moves R]]; [now rewrite Trip|].
        pose proof (all_know s W j) as K. revert R. generalize (forest s'). intros f' R.
        destruct R; try discriminate Trip; try reflexivity; [|now destruct b]. cbn.
        destruct (Nat.eqb_spec V T) as [<-|]; auto.
        rewrite (open_alive _ (all_sound s W V)) in Doomed; [easy|apply K].
    Qed.

    Lemma highest_duty_shrinks : highest nodes (duty s' V) <= highest nodes (duty s V).
    Proof.
      apply highest_le. intros i _. pose proof (duty_le_highest s V W i) as L. unfold duty at 1 in L. unfold duty at 1.
      pose proof (proj1 (climb_duty_shrinks i)). pose proof (trip_duty_shrinks i).
      destruct (sealed_or_outlasted s V W Doomed) as [[? _]%(guest_duty_shrinks i)|Less]; [lia|].
      specialize (Less (s' V) (tasks s' i) (all_clocked _ (after _ _ _ Step) V)
        ltac:(now rewrite (proj1 doomed_is_static))). lia.
    Qed.
  End OneStep.
End Duties.
