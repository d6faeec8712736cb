(** The initial world shows an abstract state: one tree of one node for each source. *)

From Disperse.Linear.Proof Require Export Simulation.

Section Start.
  Context `{Setting}.
  Local Notation name := (least_id given).
  Local Notation initial := (initial algorithm given).

  Definition is_source v := (v <? order given) && (0 <? placed given v).
  Definition has_party v := is_source v && negb (placed given v =? 1).

  Definition planted v := make_tree (seedling v) (if placed given v =? 1 then Resting else Open) false Alive
    (fun _ => false) (fun _ => 0) (fun _ => None) (fun _ => 0) (fun _ => false).

  (** Stands for every label that no source has. *)
  Definition no_tree := make_tree (seedling 0) Resting false Gone
    (fun _ => true) (fun _ => 0) (fun _ => None) (fun x => fan x + 2) (fun _ => true).

  Definition first_forest T :=
    match find (fun v => is_source v && (name v =? T)) (seq 0 (order given)) with Some v => planted v | None =>
      no_tree end.

  Definition first_task v := if has_party v then Grower (name v) (heft v) v Departing else Idle.
  Definition first_state := {| forest := first_forest; tasks := first_task |}.

  Lemma source_spec v : is_source v = true <-> v < order given /\ 0 < placed given v.
  Proof. unfold is_source. now rewrite andb_true_iff, !Nat.ltb_lt. Qed.

  Lemma one_source u v : is_source u = true -> is_source v = true -> name u = name v -> u = v.
  Proof. intros []%source_spec []%source_spec. now apply (distinct_ids _ given_valid). Qed.

  Variant first_tree T : Tree -> Prop :=
  | of_source v : is_source v = true -> name v = T -> first_tree T (planted v)
  | of_nobody : (forall v, is_source v = true -> name v <> T) -> first_tree T no_tree.

  Lemma first_forest_spec T : first_tree T (first_forest T).
  Proof.
    unfold first_forest. destruct (find _ _) as [v|] eqn:F.
    - apply find_some in F as [_ [? ?%Nat.eqb_eq]%andb_prop]. now constructor.
    - constructor. intros v S. apply Nat.eqb_neq. apply find_none with (x := v) in F; [now rewrite S in F|].
      apply in_seq. apply source_spec in S. lia.
  Qed.

  Lemma first_forest_source v : is_source v = true -> first_forest (name v) = planted v.
  Proof.
    intros S. destruct (first_forest_spec (name v)) as [u|N]; [f_equal; auto using one_source|now destruct (N v)].
  Qed.

  Lemma first_present T x : present (first_forest T) x -> is_source x = true /\ name x = T.
  Proof. destruct (first_forest_spec T); intros [E L]; [|easy]. now apply Nat.eqb_eq in E as ->. Qed.

  Lemma first_invariant : Invariant first_state.
  Proof.
    constructor; cbn.
    - intros T. destruct (first_forest_spec T) as [v []%source_spec|]; constructor; cbn; try easy;
        try (now intros x p y q E%seedling_edge); apply seedling_shaped; rewrite nodes_eq; lia.
    - now intros T U x [_ <-]%first_present [_ <-]%first_present.
    - intros v. unfold first_task, has_party. destruct (is_source v) eqn:S; [|easy].
      destruct (placed given v =? 1) eqn:One; cbn; [easy|]. rewrite first_forest_source by auto. cbn. now rewrite One.
    - intros T c. assert (Others : forall v, (is_source v = true -> name v <> T) -> holds (first_task v) T c = 0).
      { intros v N. unfold first_task, has_party. destruct (is_source v), (_ =? 1), c; cbn; auto.
        unfold one_if. cases; auto. now destruct N. }
      destruct (first_forest_spec T) as [v S <-|]; [|rewrite sum_zero; [now destruct c|auto]].
      rewrite (sum_single _ _ v); [|apply source_spec in S; rewrite nodes_eq; lia|intros; apply Others;
        auto using one_source].
      unfold first_task, has_party, planted. rewrite S. destruct (_ =? 1), c; cbn; auto. unfold one_if. now cases.
    - intros v Out. unfold first_task, has_party. destruct (is_source v) eqn:S; auto.
      apply source_spec in S. rewrite nodes_eq in Out. lia.
  Qed.

  Lemma initial_occupant v : occupant initial v = if is_source v then
    Some (settled (name v) None (if placed given v =? 1 then None else Some 0) (heft v) (heft v) (head_of (planted v))
            false false None 0 false) else None.
  Proof.
    cbn. unfold launch. fold (is_source v). destruct (is_source v) eqn:S; auto. apply source_spec in S.
    rewrite heft_in_graph by tauto. unfold start, settle. cbn [party]. now destruct (_ =? 1).
  Qed.

  Lemma initial_party v : parties initial v = if has_party v then
    Some {| place := v; entered := None; robots := placed given v - 1; memory :=
      leader (name v) (heft v) Depart |} else None.
  Proof.
    cbn. unfold launch, has_party. fold (is_source v). destruct (is_source v) eqn:S; auto. apply source_spec in S.
    rewrite heft_in_graph by tauto. unfold start, settle. cbn [party].
    destruct (Nat.eqb_spec (placed given v) 1); cbn; destruct (Nat.eqb_spec (placed given v - 1) 0); auto; lia.
  Qed.

  Lemma has_party_spec v : has_party v = true <-> v < order given /\ 1 < placed given v.
  Proof. unfold has_party. rewrite andb_true_iff, source_spec, negb_true_iff, Nat.eqb_neq. lia. Qed.

  Lemma initial_counted : Counted initial.
  Proof.
    constructor.
    - intros v p. rewrite initial_party. destruct (has_party v) eqn:P; intros [= <-]. apply has_party_spec in P as [].
      cbn. splits; auto using crowded_linked. lia.
    - intros v Out. rewrite initial_occupant. destruct (is_source v) eqn:S; auto. apply source_spec in S. lia.
    - intros inside _. rewrite <- sum_add. apply sum_ext. intros v V. unfold standing.
      rewrite initial_occupant, initial_party. pose proof (source_spec v). pose proof (has_party_spec v).
      destruct (is_source v), (has_party v); cbn; destruct (inside v); lia.
    - cbn. lia.
    - intros v. rewrite initial_occupant. now destruct (is_source v).
  Qed.

  Lemma initial_is_mirrored : mirrors initial first_state.
  Proof.
    constructor; [apply first_invariant|apply initial_counted|..]; intros v.
    - rewrite initial_occupant. destruct (is_source v) eqn:S; cbn.
      + rewrite first_forest_source by auto. compare_fields.
      + intros T []%first_present. congruence.
    - rewrite initial_party. cbn. unfold first_task. destruct (has_party v); repeat constructor.
  Qed.
End Start.
