(** The robots are all accounted for in every world, and somebody is due wherever some are parked. *)

From Disperse.Linear.Proof Require Export Exchange Setting.

Section Census.
  Context `{Setting}.
  Local Notation foresee := (foresee algorithm given).
  Local Notation outcome_of := (outcome_of algorithm given).

  Definition successor p (r : Reply) :=
    let at_ u e := Some {| place := u; entered := e; robots := new_party r; memory := new_leader r |} in
    match new_party r, action r with
    | 0, _ | _, Park => None
    | _, Move out => at_ (fst (follow given (place p) out)) (Some (snd (follow given (place p) out)))
    | _, Stay => at_ (place p) (entered p)
    end.

  Definition left_parked (r : Reply) :=
    match new_party r, action r with S _, Park => new_parked r + new_party r | _, _ => new_parked r end.

  Definition commit w i p r := {|
    occupant := update (occupant w) (place p) (new_node r);
    waiting := update (waiting w) (place p) (left_parked r);
    parties := update (parties w) i (successor p r) |}.

  Definition uses_ports p r := forall out, 0 < new_party r -> action r = Move out -> out < deg given (place p).

  Variant turn_spec w i p : World -> Outcome -> Prop :=
  | turn_waits : 0 < new_party (foresee w p) -> action (foresee w p) = Stay -> new_leader (foresee w p) = memory p ->
      new_node (foresee w p) = occupant w (place p) -> turn_spec w i p w Waited
  | turn_faults : ~ uses_ports p (foresee w p) -> turn_spec w i p w NoSuchPort
  | turn_commits o : o <> Waited -> o <> NoSuchPort -> uses_ports p (foresee w p) ->
      turn_spec w i p (commit w i p (foresee w p)) o.

  Lemma turn_cases w i p : parties w i = Some p -> turn_spec w i p (turn algorithm given w i) (outcome_of w p).
  Proof.
    intros P. unfold turn. rewrite P. pose proof (turn_commits w i p) as Commits.
    pose proof (turn_waits w i p) as Waits. pose proof (turn_faults w i p) as Faults.
    unfold World.outcome_of, outcome, commit, left_parked, successor, uses_ports in *. cbv zeta.
    destruct (foresee w p) as [me n [|a] b [out| |] notes]; cbn in *; try (apply Commits; (easy || lia)).
    - destruct (Nat.ltb_spec out (deg given (place p))); [apply Commits; congruence|].
      apply Faults. intros U. specialize (U out ltac:(lia) eq_refl). lia.
    - destruct (leader_eq_dec _ _); [destruct (settled_eq_dec _ _); [destruct (_ =? _)|]|]; try now apply Commits.
      apply Waits; auto; lia.
  Qed.

  Lemma stranded_waits w p : 0 < robots p -> stranded (memory p) (occupant w (place p)) = true ->
    outcome_of w p = Waited.
  Proof.
    intros R S. unfold World.outcome_of, World.foresee, step, outcome. rewrite S. cbn. destruct (robots p); [lia|].
    destruct (leader_eq_dec _ _); [|easy]. destruct (settled_eq_dec _ _); [|easy]. now rewrite Nat.eqb_refl.
  Qed.

  Definition standing (inside : nat -> bool) w v := if inside v then occupied (occupant w v) + waiting w v else 0.
  Definition travelling (inside : nat -> bool) (party : option Party) :=
    match party with Some p => if inside (place p) then robots p else 0 | None => 0 end.

  (** The party is about to fetch from [v]. *)
  Definition due_on v p := is_fetch (phase (memory p)) = true /\ place p = v \/
    is_reach (phase (memory p)) = true /\ exists q, entered p = Some q /\ fst (follow given (place p) q) = v.

  Record Counted (w : World) : Prop := {
    party_placed i p : parties w i = Some p -> i < order given /\ linked (place p) = true /\ 0 < robots p;
    free_outside v : order given <= v -> occupant w v = None;
    conserved inside : closed given inside ->
      sum (order given) (standing inside w) + sum (order given) (fun i => travelling inside (parties w i)) =
      sum (order given) (fun v => if inside v then placed given v else 0);
    parked_expected v : 0 < waiting w v -> expects (occupant w v);
    ferry_due v : ferried (occupant w v) = true -> exists i p, parties w i = Some p /\ due_on v p }.

  Lemma closed_both_ways inside v out : closed given inside -> linked v = true -> out < deg given v ->
    inside (fst (follow given v out)) = inside v.
  Proof.
    intros C L P. pose proof (follow_back _ _ L P) as B.
    pose proof (C v out (proj1 (proj1 (linked_spec v) L)) P) as There.
    destruct (follow given v out) as [u q]. destruct B as ([U _]%linked_spec & Q & B). pose proof (C u q U Q) as Back.
    rewrite B in Back. cbn in *. apply eq_true_iff_eq. tauto.
  Qed.

  Section Commit.
    Variables (w : World) (i : nat) (p : Party) (r : Reply).
    Hypotheses (OK : Counted w) (P : parties w i = Some p) (Ports : uses_ports p r)
      (Fair : fair_exchange (phase (memory p)) (occupant w (place p)) (entered p) (robots p) (waiting w (place p)) r).

    Lemma commit_conserves inside : closed given inside ->
      standing inside (commit w i p r) (place p) + travelling inside (successor p r) =
      standing inside w (place p) + travelling inside (Some p).
    Proof.
      intros C. pose proof (none_lost _ _ _ _ _ _ Fair) as Sum. destruct (party_placed w OK _ _ P) as (_ & L & _).
      pose proof (fun out => closed_both_ways inside _ out C L) as Stays. pose proof Ports as U.
      unfold standing, successor, uses_ports in *. cbn. rewrite !update_same. unfold left_parked.
      destruct (new_party r), (action r); cbn; rewrite ?Stays by (apply U; auto; lia); destruct (inside _); lia.
    Qed.

    Lemma commit_keeps_ferries v : ferried (occupant (commit w i p r) v) = true ->
      exists j q, parties (commit w i p r) j = Some q /\ due_on v q.
    Proof.
      cbn. intros F. destruct (party_placed w OK _ _ P) as (_ & L & _).
      assert (Old : ferried (occupant w v) = true -> (v = place p -> is_fetch (phase (memory p)) = false) ->
        exists j q, update (parties w) i (successor p r) j = Some q /\ due_on v q).
      { intros (j & q & Q & Due)%(ferry_due w OK) Fetches. exists j. unfold update.
        destruct (Nat.eqb_spec j i) as [->|]; eauto.
        replace q with p in Due by congruence. destruct Due as [[? ?]|(R & e & E & V)]; [rewrite Fetches in *; easy|].
        destruct (reach_returns _ _ _ _ _ _ Fair e R E) as (? & ? & Act). unfold successor. rewrite Act.
        destruct (new_party r); [lia|]. eexists. split; [reflexivity|now left]. }
      destruct (Nat.eq_dec v (place p)) as [->|]; [rewrite update_same in F|rewrite update_other in F by auto;
        now apply Old].
      destruct (ferry_set _ _ _ _ _ _ Fair F) as [[]|(R & Some_left & out & Act)]; [now apply Old|].
      pose proof (follow_back _ _ L (Ports _ Some_left Act)) as B. exists i. rewrite update_same. unfold successor.
      rewrite Act.
      destruct (new_party r); [lia|]. destruct (follow given (place p) out) as [u q]. destruct B as (_ & _ & B).
      eexists. split; [reflexivity|right]. cbn. split; auto. exists q. now rewrite B.
    Qed.

    Lemma commit_counted : Counted (commit w i p r).
    Proof.
      destruct (party_placed w OK _ _ P) as (Range & L & _). pose proof (proj1 (proj1 (linked_spec _) L)) as V.
      constructor; [| | | |exact commit_keeps_ferries].
      - intros j q. cbn. unfold update. destruct (Nat.eqb_spec j i) as [->|]; [|apply OK].
        pose proof Ports as U. unfold successor, uses_ports in *.
        destruct (new_party r), (action r) as [out| |]; intros [= <-]; cbn; splits; auto; try lia.
        pose proof (follow_back _ out L ltac:(apply U; auto; lia)) as B. now destruct (follow _ _ _).
      - intros v Out. cbn. rewrite update_other by lia. now apply OK.
      - intros inside C. rewrite <- (conserved w OK _ C). pose proof (commit_conserves _ C).
        pose proof (sum_change _ (standing inside w) (standing inside (commit w i p r)) _ V) as Nodes.
        pose proof (sum_change _ (fun j => travelling inside (parties w j))
          (fun j => travelling inside (update (parties w) i (successor p r) j)) _ Range) as Parties.
        cbn beta in Parties. rewrite update_same, P in Parties.
        specialize (Nodes ltac:(intros; unfold standing; cbn; now rewrite !update_other)).
        specialize (Parties ltac:(intros; cbn beta; now rewrite update_other)). cbn [parties commit]. lia.
      - intros v. cbn. unfold update. destruct (v =? place p); [|apply OK]. intros Left.
        apply (parked_expect _ _ _ _ _ _ Fair); [apply OK|]. unfold left_parked in Left.
        destruct (new_party r), (action r); auto.
    Qed.
  End Commit.

  Lemma turn_keeps_counted w i : Counted w -> Counted (turn algorithm given w i).
  Proof.
    intros OK. destruct (parties w i) as [p|] eqn:P; [|unfold turn; now rewrite P].
    destruct (party_placed w OK _ _ P) as (_ & _ & R). pose proof (stranded_waits w p R) as Waits.
    destruct (turn_cases w i p P); auto. apply commit_counted; auto.
    unfold World.foresee, situation_of. destruct (robots p); [lia|]. apply step_exchanges_fairly.
    destruct (stranded _ _); tauto.
  Qed.

  Lemma all_counted w : Counted w -> settled_count given w + sum (order given) (waiting w) +
    sum (order given) (fun i => match parties w i with Some p => robots p | None => 0 end) = robot_count given.
  Proof. intros OK. unfold settled_count. rewrite <- sum_add. now apply (conserved w OK (fun _ => true)). Qed.
End Census.
