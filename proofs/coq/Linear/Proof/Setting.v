(** A valid instance with one of the two weights, and its graph as an arena. *)

From Disperse.Linear.Proof Require Export Arena.

Class Setting := { weighs_volume : bool; given : Instance; given_valid : valid given }.

Notation algorithm := (linear weighs_volume).

Section Setting.
  Context `{Setting}.

  (** Parties are only ever on such nodes. Every other number gets a loop. *)
  Definition linked v := (v <? order given) && (0 <? deg given v).

  Lemma linked_spec v : linked v = true <-> v < order given /\ 0 < deg given v.
  Proof. unfold linked. now rewrite andb_true_iff, !Nat.ltb_lt. Qed.

  Lemma follow_back v p : linked v = true -> p < deg given v ->
    let (u, q) := follow given v p in linked u = true /\ q < deg given u /\ follow given u q = (v, p).
  Proof.
    intros [V _]%linked_spec P. destruct (follow given v p) as [u q] eqn:E.
    destruct (valid_graph _ given_valid _ _ _ _ V P E) as (? & ? & ?). rewrite linked_spec. splits; auto; lia.
  Qed.

  Global Instance arena : Arena.
  Proof.
    refine {| nodes := S (order given);
              fan v := if linked v then deg given v else 1;
              across v p := if linked v then follow given v p else (v, 0);
              heft v := if weighs_volume then if linked v then deg given v else 0 else 1 |}.
    - apply Nat.lt_0_succ.
    - abstract (intros x; destruct (linked x) eqn:L; [apply linked_spec in L|]; lia).
    - abstract (intros x p y q P E; destruct (linked x) eqn:L;
        [pose proof (follow_back _ _ L P) as B; rewrite E in B; destruct B as (L' & ? & ?); rewrite L';
         apply linked_spec in L'; destruct weighs_volume
        |inv E; rewrite L; replace p with 0 by lia]; splits; auto; lia).
  Defined.

  Lemma fan_linked v : linked v = true -> fan v = deg given v.
  Proof. cbn. now intros ->. Qed.

  Lemma link_linked v p u q : linked v = true -> link v p u q <-> p < deg given v /\ follow given v p = (u, q).
  Proof. unfold link. cbn. now intros ->. Qed.

  Definition node_weight v := if weighs_volume then deg given v else 1.

  Lemma heft_in_graph v : v < order given -> heft v = node_weight v.
  Proof.
    intros V. unfold node_weight. cbn. destruct weighs_volume, (linked v) eqn:L; auto.
    rewrite <- not_true_iff_false, linked_spec in L. lia.
  Qed.

  Lemma heft_cases v : if weighs_volume then heft v = fan v \/ heft v = 0 /\ fan v = 1 else heft v = 1.
  Proof. cbn. destruct weighs_volume, (linked v); auto. Qed.

  Lemma degree_le_max v : v < order given -> deg given v <= max_degree given.
  Proof.
    intros V. apply (proj1 (Forall_forall _ _) (proj1 (list_max_le _ _) (le_n (max_degree given)))), in_map, in_seq.
    lia.
  Qed.

  Lemma fan_le_max_degree v : fan v <= Nat.max 1 (max_degree given).
  Proof.
    cbn [fan arena]. destruct (linked v) eqn:L; [apply linked_spec in L as [?%degree_le_max _]|]; lia.
  Qed.

  Lemma nodes_eq : nodes = S (order given).
  Proof. reflexivity. Qed.

  (** Two robots on a node need an edge. *)
  Lemma crowded_linked v : v < order given -> 1 < placed given v -> linked v = true.
  Proof.
    intros V P. apply linked_spec. split; auto. destruct (deg given v) eqn:D; [|lia].
    assert (C : closed given (fun u => u =? v)) by (intros u p _ ? ->%Nat.eqb_eq; lia).
    apply (enough_room _ given_valid) in C. rewrite !(sum_single _ _ v), Nat.eqb_refl in C by (intros; now cases). lia.
  Qed.
End Setting.

Global Opaque arena.
