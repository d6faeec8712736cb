(** A doomed tree that is nobody's heir gets nearer its end in every quiet spell. *)

From Disperse.Linear.Proof Require Export Duties.

Section Leaves.
  Context `{Scale}.
  Variable V : nat.

  Definition is_leaf (s : State) := forall j, takes (tasks s j) <> None -> gives_to (tasks s j) <> V.

  Lemma role_tells a b : role a = role b -> takes a = takes b /\ gives_to a = gives_to b.
  Proof.
    pose (prey_in r := match r with Withdraws m => Some (host m) | Rises m b | Tours m b => Some (prey m b) | Just t =>
      takes t | _ => None end).
    pose (heir_in r := match r with Descends m | Ascends m | Withdraws m => own m | Rises m b | Tours m b =>
      heir m b | Just t => gives_to t | _ => 0 end).
    assert (E : forall t, takes t = prey_in (role t) /\ gives_to t = heir_in (role t))
      by now intros [|? ? ? []|? []|? ? ? ? []|].
    destruct (E a) as [-> ->], (E b) as [-> ->]. now intros ->.
  Qed.

  Lemma quiet_epochs_shrink n s s' : epochs quiet n s s' -> fate (s V) = Taken ->
    fate (s' V) = Taken /\ shape (s' V) = shape (s V) /\ chores (s' V) <= chores (s V) /\
    highest nodes (duty s' V) <= highest nodes (duty s V) /\
    forall i, climb_duty (s' V) V (tasks s' i) <= climb_duty (s V) V (tasks s i) /\
              trip_duty s' V (tasks s' i) <= trip_duty s V (tasks s i).
  Proof.
    intros E Doomed. pattern s'. apply (epochs_keep quiet) with (2 := E); [|splits; auto].
    intros j a b Q (D & <- & Chores & Duty & Each). rewrite <- Chores, <- Duty. splits;
      [now rewrite (proj2 (same_status _ _ _ Q V))|apply (doomed_is_static _ _ _ _ Q D)
        |apply (chores_never_grow _ _ _ _ Q D)
      |apply (highest_duty_shrinks _ _ _ _ Q D)|].
    intros i. pose proof (proj1 (climb_duty_shrinks _ _ _ _ Q D i)). pose proof (trip_duty_shrinks _ _ _ _ Q D i).
    specialize (Each i). lia.
  Qed.

  Section Walks.
    Variables s s' : State.
    Hypotheses (Spell : epochs quiet spell s s') (W : Watched s) (Doomed : fate (s V) = Taken).

    Lemma guest_duty_falls i : sealed (s V) -> guest_duty (s' V) V (tasks s' i) <= guest_duty (s V) V (tasks s i) - 1.
    Proof.
      intros Sealed. edestruct (helpful quiet (fun s => fate (s V) = Taken /\ sealed (s V)) (fun _ => 0%Z)
        (fun s => guest_duty (s V) V (tasks s i)) i) with (3 := Spell) as (_ & _ & ?); auto;
          [now intros ? _ ->| |unfold spell in *; lia].
      intros j a b Q [D S]. destruct (guest_duty_shrinks _ _ _ _ Q D i S) as [? Own].
      splits; [now rewrite (proj2 (same_status _ _ _ Q V))|now apply (doomed_is_static _ _ _ _ Q D)|lia|].
      unfold one_if. goal_cases; [intros _; apply Own, Q; auto|lia].
    Qed.

    Lemma climb_duty_falls i : (forall task, role (tasks s i) <> Just task) ->
      climb_duty (s' V) V (tasks s' i) <= climb_duty (s V) V (tasks s i) - 1.
    Proof.
      intros Walks. edestruct (helpful quiet (fun a =>
        fate (a V) = Taken /\ role (tasks a i) = role (tasks s i)) (fun _ => 0%Z)
        (fun s => climb_duty (s V) V (tasks s i)) i) with (3 := Spell) as (_ & _ & ?); auto;
          [now intros ? _ ->| |unfold spell in *; lia].
      intros j a b Q [D Role]. destruct (climb_duty_shrinks _ _ _ _ Q D i) as [? Own].
      pose proof (same_role i _ _ _ Q) as Same.
      splits; [now rewrite (proj2 (same_status _ _ _ Q V))|congruence|lia|]. unfold one_if. goal_cases; [|lia].
      assert (~ held_up a (tasks a i) \/ climb_duty (a V) V (tasks a i) = 0) as [|]; [|auto|lia].
      rewrite <- Role in Walks. destruct (tasks a i) as [| |? []|? ? ? ? []|]; auto. now edestruct Walks.
    Qed.

    (** A locker waits for a party that is on its trip, since that holds no lock. *)
    Lemma locker_is_outlasted i m x k : is_leaf s -> tasks s i = Explorer m (Holding x k) -> host m = V ->
      5 * bulk (s V) < highest nodes (duty s V).
    Proof.
      intros Leaf E Host. pose proof (nobody_is_urgent _ _ _ i Spell) as Waits. rewrite E in Waits. cbn in Waits.
      rewrite Host in Waits.
      destruct (keeper_exists s W V Waits) as [j Keeps]. specialize (Leaf j).
      assert (exists m', on_trip (tasks s j) = Some m' /\ own m' = V) as (m' & Trip & Own).
      { pose proof (nobody_is_urgent _ _ _ j Spell) as Calm. pose proof (all_know s W j) as K.
        pose proof (open_alive _ (all_sound s W V)). pose proof (one_collector s W i j V) as One. rewrite E in One.
        destruct (tasks s j) as [|? ? ? []|m' []|m' [] ? ? ?|] eqn:Ej; try discriminate Keeps; injection Keeps as Own;
          cbn in *;
          eauto; try (now destruct Leaf); try subst name; try (intuition congruence).
        rewrite One in E; congruence. }
      pose proof (duty_le_highest s V W j) as L. unfold duty at 1 in L.
      enough (6 * bulk (s V) <= trip_duty s V (tasks s j)) by (unfold bulk in *; lia).
      pose proof (trip_done_vs_own s V W j m' Doomed Trip Own). unfold trip_duty. rewrite Trip, Own, Nat.eqb_refl. lia.
    Qed.

    Lemma highest_duty_falls : is_leaf s -> highest nodes (duty s' V) <= highest nodes (duty s V) - 1.
    Proof.
      intros Leaf. destruct (quiet_epochs_shrink _ _ _ Spell Doomed) as (_ & Static & _ & _ & Each).
      apply highest_le. intros i _. pose proof (duty_le_highest s V W i) as L. unfold duty at 1 in L.
      destruct (Each i) as [Climb Trips].
      repeat apply Nat.max_lub.
      - destruct (sealed_or_outlasted s V W Doomed) as [?%(guest_duty_falls i)|Less]; [lia|].
        specialize (Less (s' V) (tasks s' i) (all_clocked _ (proj1 (quiet_epochs_keep _ _ _ Spell W)) V)
          ltac:(now rewrite Static)). lia.
      - pose proof (climb_duty_falls i) as Falls. pose proof (locker_is_outlasted i) as Locker.
        destruct (tasks s i) as [|? ? ? []|m []|? ? ? ? []|]; try (specialize (Falls ltac:(discriminate)); lia);
          cbn in Climb; try lia.
        destruct (Nat.eqb_spec V (host m)); [|lia]. specialize (Locker _ _ _ Leaf eq_refl ltac:(auto)). lia.
      - destruct (trip_duty_cases s V i) as [|(m & Trip & Own)]; [lia|].
        destruct (trip_gains _ _ _ _ Spell W Trip) as [Trip' ?]. unfold trip_duty in *.
        rewrite Trip', Trip, Own, Nat.eqb_refl, Static in *. lia.
    Qed.
  End Walks.

  (** * The tour *)

  Lemma tour_step j i s s' m b : quiet j s s' -> fate (s V) = Taken -> role (tasks s i) = Tours m b -> prey m b = V ->
    chores (s' V) < chores (s V) \/ chores (s' V) = chores (s V) /\
      (tasks s' i = tasks s i /\ (j = i -> held_up s (tasks s i)) \/ preamble (tasks s' i) < preamble (tasks s i)).
  Proof.
    intros Q Doomed Role Prey. pose proof (chores_never_grow _ _ _ _ Q Doomed) as [|Same]%Nat.lt_eq_cases; auto. right.
    split; auto.
    destruct (Nat.eq_dec j i) as [->|]; [|left; split; [apply Q; auto|easy]].
    destruct (actor _ _ _ Q) as [[-> [E|]]|[moves R]]; [now rewrite E in Role|auto|].
    destruct (rule_does_chores _ _ _ _ _ V (all_ready s (before _ _ _ Q) i) R Doomed) as [|[]]; [lia|eauto].
  Qed.

  (** The turns for which a rider that has stepped off [x] will keep its pin there. *)
  Definition in_flight x task := match task with
    | Rider T _ y (Reaching _ _) => if (T =? V) && (y =? x) then 2 else 0
    | Rider T _ y (Fetching _ _) => if (T =? V) && (y =? x) then 1 else 0
    | _ => 0
    end.

  Lemma riders_land x i s s' : epochs quiet 2 s s' -> doomed_at (s V) x = true -> in_flight x (tasks s' i) = 0.
  Proof.
    intros E Doomed. assert (in_flight x (tasks s i) <= 2) by (destruct (tasks s i) as [| | | |? ? ? []]; cbn;
      try destruct (_ && _); lia).
    edestruct (helpful quiet (fun s => doomed_at (s V) x = true) (fun _ => 0%Z) (fun s => in_flight x (tasks s i)) i)
      with (3 := E) as (_ & _ & ?); auto; [now intros ? _ ->| |lia].
    clear. intros j s s' Q Doomed. splits; [now apply (step_becomes _ _ _ V Q)|lia|]. intros _. unfold one_if.
    destruct (Nat.eqb_spec j i) as [->|]; [|rewrite (bystander _ _ _ Q) by auto; lia].
    destruct (actor _ _ _ Q) as [[-> [->|Held]]|[moves R]]; [easy|now destruct (tasks s i)|].
    destruct R; try apply Nat.le_0_l; [destruct b; apply Nat.le_0_l|..]; cbn; goal_cases; cbn; congruence || lia.
  Qed.

  Lemma no_new_pins x j s s' : quiet j s s' -> doomed_at (s V) x = true -> pins_at (s' V) x <= pins_at (s V) x.
  Proof.
    intros [Step Role Level _] Doomed. destruct (actor _ _ _ Step) as [[-> _]|[moves R]]; auto. clear Step.
    revert R. generalize (forest s'). intros f' R. destruct R; try discriminate Role; try on_changed_tree V; cbn; auto;
      goal_cases; try lia. cbn in Level. destruct gift; cbn in Level; rewrite ?Doomed in Level; subst;
        rewrite ?Doomed in Level; lia.
  Qed.

  Lemma nobody_pins x s s' : epochs quiet 2 s s' -> Watched s -> is_leaf s -> highest nodes (duty s V) = 0 ->
    doomed_at (s V) x = true -> (forall i, in_flight x (tasks s i) = 0) -> pins_at (s V) x = 0.
  Proof.
    intros E W Leaf None Doomed Landed. destruct (pins_at (s V) x) eqn:Pins; auto. exfalso.
    destruct (holder_exists s W V (Pin x)) as [i Holds]; [cbn; lia|]. specialize (Leaf i). specialize (Landed i).
    pose proof (nobody_is_urgent _ _ _ i E) as Calm. pose proof (duty_le_highest s V W i) as Duty. rewrite None in Duty.
    unfold duty in Duty.
    pose proof (all_know s W i) as K. pose proof (all_sound s W V) as OK. assert (0 < bulk (s V)) by (unfold bulk; lia).
    destruct (tasks s i) as [| |m stage|m [] ? ? ?|T ? y stage]; cbn [holds pinned] in Holds; try lia.
    - destruct (Nat.eqb_spec V (host m)) as [Host|]; [|lia]. destruct K as (_ & _ & _ & K).
      assert (Inside : forall y, sheltered (s (host m)) m y -> 0 < ports_up_to (s V) y <= over_present (s V) fan).
      { rewrite <- Host. intros y [U A]. split; [|apply ports_up_to_le].
        apply ports_up_to_positive, unvisited_present; eauto using unvisited_below. now apply above_members in A. }
      destruct stage as [| |y|y ?|y ?| | | |]; try (now destruct Calm); cbn [guest_duty climb_duty] in Duty;
        rewrite <- Host, Nat.eqb_refl in Duty; try specialize (Inside y ltac:(apply K)); lia.
    - destruct (Nat.eqb_spec V (host m)); [now destruct Leaf|lia].
    - assert (T = V) as -> by (destruct stage, (Nat.eqb_spec V T); auto; lia). unfold one_if in Holds.
      destruct stage as [| | |p z]; cbn in Calm, Landed; rewrite Nat.eqb_refl in *; revert Holds Landed Calm;
        goal_cases;
        cbn; rewrite ?Doomed; lia.
  Qed.

  Lemma chores_fall s s' : epochs quiet spell s s' -> Watched s -> fate (s V) = Taken -> is_leaf s ->
    highest nodes (duty s V) = 0 -> chores (s' V) < chores (s V).
  Proof.
    intros (s1 & First & (s2 & Second & Third)%(epochs_add quiet 2 2))%(epochs_add quiet 2 4) W Doomed Leaf None.
    destruct (collector_exists s W V Doomed) as [i Takes].
    assert (exists m b, role (tasks s i) = Tours m b /\ prey m b = V) as (m & b & Role & Prey).
    { pose proof (duty_le_highest s V W i) as Duty. rewrite None in Duty. unfold duty in Duty.
      destruct (tasks s i) as [| |m []|m b ? ? []|]; try discriminate Takes; injection Takes as Prey; cbn [role]; eauto;
        cbn [climb_duty] in Duty; rewrite Prey, Nat.eqb_refl in Duty; unfold bulk in Duty; lia. }
    pose (tours (a : State) := fate (a V) = Taken /\ role (tasks a i) = Tours m b).
    assert (Tours : forall j a a', quiet j a a' -> tours a -> tours a').
    { intros j a a' Q []. split; [now rewrite (proj2 (same_status _ _ _ Q V))|now rewrite (same_role i _ _ _ Q)]. }
    destruct (quiet_epochs_keep _ _ _ First W) as (W1 & Roles1 & _), (quiet_epochs_keep _ _ _ Second W1)
      as (W2 & Roles2 & _).
    destruct (quiet_epochs_shrink _ _ _ First Doomed) as (D1 & _ & ? & ? & _), (quiet_epochs_shrink _ _ _ Second D1)
      as (D2 & _ & ? & ? & _).
    destruct (quiet_epochs_shrink _ _ _ Third D2) as (_ & _ & ? & _).
    (* The collector comes to a node on which it has a chore. *)
    edestruct (helpful quiet tours (fun s => - Z.of_nat (chores (s V)))%Z (fun s => preamble (tasks s i)) i)
      with (3 := First) as (T1 & _ & Comes); [now intros ? _ ->| |now split|].
    { intros j a a' Q T. split; [eauto|]. destruct T as [D R]. unfold one_if.
      destruct (tour_step _ _ _ _ _ _ Q D R Prey) as [|[? [[-> Held]|]]]; goal_cases; try lia.
      split; [lia|]. specialize (Held eq_refl). now destruct (tasks a i) as [| | |? ? ? ? []|]. }
    assert (preamble (tasks s i) <= 2) by (destruct (tasks s i) as [| | |? ? ? ? []|]; cbn; lia).
    assert (chores (s1 V) < chores (s V) \/ preamble (tasks s1 i) = 0) as [|Ready] by lia; [lia|]. clear Comes.
    assert (exists x, doomed_at (s1 V) x = true /\ forall f : Forest, held_up f (tasks s1 i) -> 0 < pins_at (f V) x)
      as (x & X & Held).
    { pose proof (all_know s1 W1 i) as K. destruct T1 as [_ R].
      pose proof (visited_doomed _ (all_sound s1 W1 V)) as Visited.
      destruct (tasks s1 i) as [|? ? ? []|? []|? ? ? x []|]; try discriminate; injection R as -> ->; exists x;
        destruct K as (_ & _ & _ & _ & _ & K); cbn in K |- *; rewrite Prey in *; (split; [|auto]);
          [apply K|apply Visited, K|].
      destruct K as (_ & [M _]%above_members & All). apply All in M. apply Visited. lia. }
    (* The riders leave it, and no others come. *)
    pose (stays (a : State) := tours a /\ doomed_at (a V) x = true /\
      (chores (a V) < chores (s1 V) \/ chores (a V) = chores (s1 V) /\ tasks a i = tasks s1 i)).
    assert (Stays : forall j a a', quiet j a a' -> stays a -> stays a').
    { intros j a a' Q (T & ? & Still). split; [eauto|split; [now apply (step_becomes _ _ _ V Q)|]]. destruct T as [D R].
      destruct (tour_step _ _ _ _ _ _ Q D R Prey) as [|[-> [[-> _]|Less]]]; auto; [lia|].
      destruct Still as [|[_ E]]; auto. rewrite E in Less. lia. }
    assert (S2 : stays s2) by (apply (epochs_keep quiet stays Stays _ _ _ Second); unfold stays; auto).
    assert (Free : pins_at (s2 V) x = 0).
    { apply (nobody_pins x s2 s' Third W2); [|lia|apply S2|eauto using riders_land].
      intros j. destruct (role_tells (tasks s2 j) (tasks s j)) as [-> ->]; [congruence|apply Leaf]. }
    (* Its next turn is that chore. *)
    destruct Third as (s3 & Third & Last). pose (done (a : State) := tours a /\ chores (a V) < chores (s1 V)).
    assert (done s3) as [[D3 _] ?]; [|destruct (quiet_epochs_shrink 1 _ _ Last D3) as (_ & _ & ? & _); lia].
    apply (served quiet (fun a => stays a /\ pins_at (a V) x = 0) done i s2 s3 Third); auto.
    - intros E. destruct S2 as [[_ R] _]. now rewrite E in R.
    - intros j a a' Q [T ?]. split; [eauto|]. pose proof (chores_never_grow _ _ _ _ Q (proj1 T)). lia.
    - intros j a a' Q [S ?]. pose proof (Stays _ _ _ Q S) as S'. destruct S as ([D R] & Doom & Still).
      pose proof (no_new_pins x _ _ _ Q Doom).
      destruct (Nat.eq_dec j i) as [->|]; [left; split; [apply S'|]|right; splits; auto; lia].
      destruct (tour_step _ _ _ _ _ _ Q D R Prey) as [|[? [[_ Waits]|Less]]], Still as [|[? E]]; try lia;
        rewrite E in *; [specialize (Held a (Waits eq_refl))|]; lia.
  Qed.

  Lemma leaf_gets_nearer s s' : epochs quiet spell s s' -> Watched s -> fate (s V) = Taken ->
    left_to_do s' V <= left_to_do s V /\ (is_leaf s -> left_to_do s' V < left_to_do s V).
  Proof.
    intros Spell W Doomed. destruct (quiet_epochs_shrink _ _ _ Spell Doomed) as (_ & _ & ? & ? & _). unfold left_to_do.
    split; [lia|]. intros Leaf. pose proof (highest_duty_falls _ _ Spell W Doomed Leaf).
    pose proof (chores_fall _ _ Spell W Doomed Leaf). lia.
  Qed.
End Leaves.
