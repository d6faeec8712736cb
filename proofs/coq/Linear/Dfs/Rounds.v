(** With one source, each round of the real step is one move of the walk. *)

From Coq Require Import Lia.
From Disperse.Linear.Dfs Require Export Walk.

Section Rounds.
  Variables (by_volume : bool) (inst : Instance) (source k : nat).
  Hypothesis formed : well_formed inst.
  Hypothesis joined : connected inst.
  Hypothesis gathered : all_on inst source k.
  Hypothesis room : 1 <= k <= order inst.

  Let rules := linear by_volume.
  Let name := least_id inst source.

  (** * Worlds with one party *)

  Definition alone w party :=
    parties w source = party /\ (forall i, i <> source -> parties w i = None) /\ forall v, waiting w v = 0.

  Lemma round_is_one_turn w party order : alone w party -> is_round w order ->
    turns rules inst w order = turn rules inst w source.
  Proof.
    intros (own & others & _) (once & all & _).
    assert (only : forall i, In i order -> i = source).
    { intros i ?%all. destruct (Nat.eq_dec i source) as [| ?%others]; easy. }
    destruct order as [| i [| j order]].
    - unfold turn. destruct (parties w source) eqn:E; [| easy]. destruct (proj2 (all source)). congruence.
    - now rewrite (only i) by now left.
    - apply NoDup_cons_iff in once as [[] _]. left. rewrite (only i), (only j); cbn; auto.
  Qed.

  Lemma robots_are_k : robot_count inst = k.
  Proof.
    destruct gathered as [inside placed].
    transitivity (total (order inst) (update (fun _ => false) source true) (fun _ => k)).
    - apply sum_ext. intros v _. rewrite placed. unfold update. now destruct (v =? source).
    - rewrite total_update, total_none; auto.
  Qed.

  (** The settled robots are on the seen nodes, and all of one tree. *)
  Definition marks (occupant : nat -> option Settled) (seen : nat -> bool) :=
    forall v, option_map label (occupant v) = if seen v then Some name else None.

  Definition knows_parents (occupant : nat -> option Settled) frames :=
    Forall (fun f => option_map parent (occupant (at_node f)) = Some (up f)) frames.

  Definition done w := alone w None /\ settled_count inst w = k.

  Lemma marks_count w seen : marks (occupant w) seen -> settled_count inst w = total (order inst) seen (fun _ => 1).
  Proof. intros marked. apply sum_ext. intros v _. specialize (marked v). now destruct (occupant w v), (seen v). Qed.

  Lemma marks_update occupant seen v n :
    marks occupant seen -> label n = name -> marks (update occupant v (Some n)) (update seen v true).
  Proof. intros marked own u. unfold update. destruct (u =? v); [now rewrite <- own | apply marked]. Qed.

  Lemma marks_rewrite occupant seen v n :
    marks occupant seen -> seen v = true -> label n = name -> marks (update occupant v (Some n)) seen.
  Proof.
    intros marked known own u. unfold update. destruct (Nat.eqb_spec u v) as [-> |]; [| easy].
    now rewrite known, <- own.
  Qed.

  Lemma knows_parents_update occupant frames v n : knows_parents occupant frames ->
    (forall old, occupant v = Some old -> parent n = parent old) -> knows_parents (update occupant v (Some n)) frames.
  Proof.
    intros known kept. revert known. apply Forall_impl. intros f. unfold update.
    destruct (Nat.eqb_spec (at_node f) v) as [-> |]; [| easy].
    destruct (occupant v) as [old |]; [| easy]. cbn. now rewrite (kept old).
  Qed.

  (** * A walk as a world *)

  Definition party_of s spare size :=
    let (v, q) := if outward s then far_end inst (top s) else (at_node (top s), via (top s)) in
    {| place := v; entered := Some q; robots := S spare;
       memory := leader name size (if outward s then Forward else Backtrack) |}.

  Inductive mirrors s w : Prop :=
    mirror spare size : alone w (Some (party_of s spare size)) -> S spare + count inst s = k ->
      marks (occupant w) (seen s) -> knows_parents (occupant w) (top s :: below s) -> mirrors s w.

  (** The world after a turn that leaves [n] on node [v], and [party] where it is heading. *)
  Definition committed w v n party := {|
    occupant := update (occupant w) v (Some n);
    waiting := update (waiting w) v 0;
    parties := update (parties w) source party |}.

  Lemma committed_is_alone w old v n party : alone w old -> alone (committed w v n party) party.
  Proof.
    intros (_ & others & empty). repeat split; cbn; unfold update.
    - now rewrite Nat.eqb_refl.
    - intros i other. destruct (Nat.eqb_spec i source); [easy | auto].
    - intros u. now destruct (u =? v).
  Qed.

  Definition crossing v p spare size next :=
    Some {| place := fst (follow inst v p); entered := Some (snd (follow inst v p)); robots := S spare;
            memory := leader name size next |}.

  Lemma turn_that_moves w party p n spare size next cases : alone w (Some party) -> p < deg inst (place party) ->
    step rules (memory party) (occupant w (place party))
      (situation (numbered (deg inst (place party))) (entered party) (robots party) 0)
      = reply (leader name size next) (Some n) (S spare) 0 (Move p) cases ->
    turn rules inst w source = committed w (place party) n (crossing (place party) p spare size next).
  Proof.
    intros (own & _ & empty) valid%Nat.ltb_lt stepped. unfold turn, outcome_of, foresee, situation_of.
    rewrite own, empty, stepped. unfold outcome. cbn [new_party action ports numbered degree]. now rewrite valid.
  Qed.

  Lemma next_is_a_port d p : p < d -> cyclic_next d p < d.
  Proof. unfold cyclic_next. destruct (Nat.ltb_spec (S p) d); lia. Qed.

  (** Both [settle] and [advance] end in [leave_by], which is the walk's [go_on]. *)
  Lemma leaving_goes_on t s w old n spare size :
    let v := at_node (top s) in
    let p := cyclic_next (deg inst v) (via (top s)) in
    after_moves inst t s -> alone w old -> S spare + count inst s = k ->
    marks (update (occupant w) v (Some n)) (seen s) ->
    knows_parents (update (occupant w) v (Some n)) (top s :: below s) ->
    mirrors (go_on inst s)
      (committed w v n (crossing v p spare size (if same_port (up (top s)) (Some p) then Backtrack else Forward))).
  Proof.
    intros v p [link _ _] lone counted marked [first others]%Forall_cons_iff. unfold go_on. fold v p.
    destruct (same_port (up (top s)) (Some p)) eqn:last.
    - destruct (up (top s)) as [q |] eqn:parent; [apply Nat.eqb_eq in last as -> | easy].
      destruct (below s) as [| h rest]; cbn in link; rewrite parent in link; [easy |].
      destruct link as (_ & _ & _ & _ & edge & _). unfold crossing. fold v in edge. rewrite edge.
      apply (mirror _ _ spare size); auto. exact (committed_is_alone _ _ _ _ _ lone).
    - apply (mirror _ _ spare size); auto; [| now constructor].
      unfold party_of, far_end, crossing. cbn [outward top at_node via]. destruct (follow inst v p).
      exact (committed_is_alone _ _ _ _ _ lone).
  Qed.

  (** * The three kinds of turn *)

  Definition under_way t w := exists s, after_moves inst t s /\ mirrors s w.

  Lemma advancing t s w : after_moves inst t s -> mirrors s w -> outward s = false ->
    under_way (S t) (turn rules inst w source).
  Proof.
    intros moves [spare size lone counted marked parents] back.
    exists (go_on inst s). split; [apply go_on_is_a_move; auto; lia |].
    destruct (linked_top _ _ _ _ (stack_is_linked _ _ _ moves)) as (_ & valid & known).
    pose proof (marked (at_node (top s))) as own. pose proof (Forall_inv parents) as above. cbn in above.
    rewrite known in own. destruct (occupant w (at_node (top s))) as [n |] eqn:found; [| easy].
    injection own as own. injection above as above. unfold party_of in lone. rewrite back in lone.
    erewrite (turn_that_moves _ _ _ _ spare _ _ _ lone); cbn [place memory entered robots]; cycle 1.
    - apply next_is_a_port, valid.
    - rewrite found. unfold step, stranded. cbn. rewrite own, Nat.eqb_refl.
      cbn. unfold finish. cbn. rewrite Nat.add_0_r, above. reflexivity.
    - eapply leaving_goes_on; eauto using marks_rewrite. apply knows_parents_update; [easy |].
      rewrite found. now intros ? [= <-].
  Qed.

  Lemma revisiting t s w : after_moves inst t s -> mirrors s w -> outward s = true ->
    seen s (fst (far_end inst (top s))) = true -> under_way (S t) (turn rules inst w source).
  Proof.
    intros moves [spare size lone counted marked parents] out known.
    exists (turn_back s). split; [now apply turn_back_is_a_move |].
    unfold party_of in lone. rewrite out in lone. destruct (far_end inst (top s)) as [v q] eqn:far. cbn in known.
    destruct (far_end_leads_back _ formed _ _ _ _ moves far) as (_ & valid & edge).
    pose proof (marked v) as own. rewrite known in own. destruct (occupant w v) as [n |] eqn:found; [| easy].
    injection own as own.
    erewrite (turn_that_moves _ _ q _ spare _ _ _ lone); cbn [place memory entered robots]; cycle 1.
    - easy.
    - rewrite found. unfold step, act. cbn. rewrite own, Nat.eqb_refl. reflexivity.
    - unfold crossing. rewrite edge. apply (mirror _ _ spare size); auto.
      + exact (committed_is_alone _ _ _ _ _ lone).
      + now apply marks_rewrite.
      + apply knows_parents_update; [easy |]. rewrite found. now intros ? [= <-].
  Qed.

  Lemma settling t s w : after_moves inst t s -> mirrors s w -> outward s = true ->
    seen s (fst (far_end inst (top s))) = false ->
    done (turn rules inst w source) \/ under_way (S t) (turn rules inst w source).
  Proof.
    intros moves [spare size lone counted marked parents] out fresh.
    pose proof (discover_takes_no_time _ formed _ _ moves out fresh) as moves'.
    pose proof (discover_counts _ formed _ _ moves fresh) as grown. revert moves' grown.
    unfold party_of in lone. rewrite out in lone. unfold discover. destruct (far_end inst (top s)) as [v q] eqn:far.
    intros moves' grown. destruct (far_end_leads_back _ formed _ _ _ _ moves far) as (_ & valid & _).
    pose proof (marked v) as free. cbn in fresh. rewrite fresh in free. destruct (occupant w v) eqn:found; [easy |].
    destruct spare as [| spare]; [left | right].
    - pose proof lone as (own & _ & empty). unfold turn, outcome_of, foresee, situation_of. rewrite own.
      cbn [place memory entered robots]. rewrite found, empty. split; [exact (committed_is_alone _ _ _ _ _ lone) |].
      rewrite <- counted. cbn [Nat.add]. rewrite <- grown. now apply marks_count, marks_update.
    - eexists. split; [apply (go_on_is_a_move _ formed joined _ _ moves'); [easy | lia] |].
      erewrite (turn_that_moves _ _ (cyclic_next (deg inst v) q) _ spare _ _ _ lone);
        cbn [place memory entered robots]; cycle 1.
      + now apply next_is_a_port.
      + rewrite found. reflexivity.
      + eapply (leaving_goes_on _ _ _ _ _ _ _ moves' lone); [lia | now apply marks_update |].
        constructor; [cbn; unfold update; now rewrite Nat.eqb_refl |].
        apply knows_parents_update; [easy |]. cbn. now rewrite found.
  Qed.

  (** * The start *)

  Definition at_source := situation (numbered (deg inst source)) None k 0.

  Lemma only_the_source_launches v :
    launch rules inst v = if v =? source then Some (start rules name at_source) else None.
  Proof.
    destruct gathered as [inside%Nat.ltb_lt placed]. unfold launch. rewrite placed.
    destruct (Nat.eqb_spec v source) as [-> |]; [| now rewrite andb_false_r].
    now rewrite inside, (proj2 (Nat.ltb_lt 0 k)).
  Qed.

  Lemma initial_marks : marks (occupant (initial rules inst)) (update (fun _ => false) source true).
  Proof.
    intros v. cbn [initial occupant]. rewrite only_the_source_launches. unfold update. destruct (v =? source); [| easy].
    unfold start, settle. cbn. now destruct (k =? 1).
  Qed.

  Lemma initial_is_alone : alone (initial rules inst) (parties (initial rules inst) source).
  Proof.
    repeat split. intros i other%Nat.eqb_neq. cbn [initial parties]. now rewrite only_the_source_launches, other.
  Qed.

  Lemma one_robot_is_done : k = 1 -> done (initial rules inst).
  Proof.
    intros one. split.
    - generalize initial_is_alone. cbn [initial parties]. rewrite only_the_source_launches, Nat.eqb_refl.
      unfold at_source. now rewrite one.
    - rewrite (marks_count _ _ initial_marks), total_update, total_none; try easy. apply gathered.
  Qed.

  Lemma source_has_a_port : 1 < k -> 0 < deg inst source.
  Proof.
    intros. apply (has_a_port _ joined source (if source then 1 else 0)); [apply gathered | |]; destruct source; lia.
  Qed.

  Lemma departing : 1 < k -> under_way 1 (turn rules inst (initial rules inst) source).
  Proof.
    intros many. pose proof (source_has_a_port many) as port. destruct gathered as [inside _].
    exists (set_out source). split; [now apply set_out_is_a_move |].
    assert (exists spare, k = S (S spare)) as [spare two] by (exists (k - 2); lia).
    generalize initial_is_alone. cbn [initial parties]. rewrite only_the_source_launches, Nat.eqb_refl.
    unfold at_source. rewrite two. cbn -[initial weight]. intros lone.
    erewrite (turn_that_moves _ _ 0 _ spare _ _ _ lone); cbn [place memory entered robots]; cycle 1.
    - easy.
    - cbn [initial occupant]. rewrite only_the_source_launches, Nat.eqb_refl. unfold at_source. rewrite two.
      unfold step, stranded. cbn -[weight]. rewrite Nat.eqb_refl.
      cbn -[weight]. unfold finish. cbn -[weight]. rewrite Nat.add_0_r. reflexivity.
    - eapply (mirror _ _ spare).
      + unfold party_of, far_end, crossing. cbn [set_out outward top at_node via]. destruct (follow inst source 0).
        exact (committed_is_alone _ _ _ _ _ lone).
      + unfold count. cbn [set_out seen]. rewrite total_update, total_none; auto. lia.
      + apply marks_rewrite; [exact initial_marks | apply update_sets | easy].
      + repeat constructor. cbn. unfold update. now rewrite Nat.eqb_refl.
  Qed.

  (** * Every round *)

  Lemma done_or_under_way t w : after_rounds rules inst t w ->
    done w \/ under_way t w \/ t = 0 /\ w = initial rules inst /\ 1 < k.
  Proof.
    induction 1 as [| t w order _ [finished | [(s & moves & same) | (-> & -> & many)]] round].
    - destruct (Nat.eq_dec k 1); [left; now apply one_robot_is_done | right; right; repeat split; lia].
    - left. rewrite (round_is_one_turn _ _ _ (proj1 finished) round). unfold turn. now rewrite (proj1 (proj1 finished)).
    - pose proof same as [? ? lone _ _ _]. rewrite (round_is_one_turn _ _ _ lone round).
      destruct (outward s) eqn:out; [| eauto using advancing].
      destruct (seen s (fst (far_end inst (top s)))) eqn:known; [eauto using revisiting |].
      destruct (settling t s w); auto.
    - rewrite (round_is_one_turn _ _ _ initial_is_alone round). auto using departing.
  Qed.

  Lemma done_is_dispersed w : done w -> dispersed inst w.
  Proof.
    intros [(own & others & empty) all]. rewrite <- robots_are_k in all. repeat split; auto.
    intros i. destruct (Nat.eq_dec i source) as [-> |]; auto.
  Qed.

  (** The second term is half the paper's. *)
  Lemma one_source_disperses m t w : has_edges inst m -> after_rounds rules inst t w ->
    min (4 * m + 2 - 2 * order inst) (2 * k * max_degree inst) <= t -> dispersed inst w.
  Proof.
    intros edges rounds late. apply done_is_dispersed.
    assert (short : forall t s, after_moves inst t s -> count inst s < k ->
      t < min (4 * m + 2 - 2 * order inst) (2 * k * max_degree inst)).
    { intros u s moves few. assert (unseen : count inst s < order inst) by lia.
      pose proof (moves_by_edges _ formed joined _ _ _ moves unseen edges).
      pose proof (moves_by_degree _ formed joined _ _ moves unseen). apply Nat.min_glb_lt; nia. }
    destruct (done_or_under_way t w rounds) as [| [(s & moves & []) | (-> & _ & many)]]; [easy | |]; exfalso.
    - specialize (short t s moves). lia.
    - destruct (departing many) as (s & moves & []). specialize (short 1 s moves). lia.
  Qed.

  Lemma one_source_keeps_the_papers_bound m t w : has_edges inst m -> after_rounds rules inst t w ->
    min (4 * m + 2 - 2 * order inst) (4 * k * max_degree inst) <= t -> dispersed inst w.
  Proof. intros edges rounds late. apply (one_source_disperses m t); [easy | easy | lia]. Qed.
End Rounds.
