(** What [disperse export-coq] claims about whole runs of the Rust, and the tactics that replay them. *)

From Coq Require Import Lia.
From Disperse.Linear Require Export World.

Definition instance_of rows (sources : list (nat * nat)) := {|
  graph := graph_of rows;
  placed v := fst (nth v sources (0, 0));
  least_id v := snd (nth v sources (0, 0)) |}.

(** A node, and the party that started on it, with whether that party can act. *)
Record Spot := spot { settled_on : option Settled; parked_on : nat; party_from : option Party; is_able : bool }.

Section Runs.
  Variable rules : Rules.
  Variable inst : Instance.

  Definition able w i :=
    match option_map (outcome_of rules inst w) (parties w i) with
    | None | Some Waited | Some NoSuchPort => false
    | _ => true
    end.

  Theorem able_is_can_act w i : able w i = true <-> can_act rules inst w i.
  Proof.
    unfold able, can_act. destruct (parties w i) as [p |]; cbn; split.
    - exists p. now destruct (outcome_of rules inst w p).
    - intros (? & [= <-] & ? & ?). now destruct (outcome_of rules inst w p).
    - easy.
    - now intros (? & ? & _).
  Qed.

  Definition picture w :=
    map (fun v => spot (occupant w v) (waiting w v) (parties w v) (able w v)) (seq 0 (order inst)).

  (** A stage is a list of turns: a single one, or a round. *)
  Fixpoint film w (stages : list (list nat)) :=
    picture w :: match stages with [] => [] | stage :: rest => film (turns rules inst w stage) rest end.

  Definition after stages := fold_left (turns rules inst) stages (initial rules inst).

  (** * The claims *)

  (** The pictures show the world at the start, and after each stage. *)
  Definition replayed stages pictures := film (initial rules inst) stages = pictures.

  Definition in_rounds stages := after_rounds rules inst (length stages) (after stages).

  (** * Recognising rounds *)

  Fixpoint descending (f : nat -> nat) l :=
    match l with a :: (b :: _) as rest => (f b <=? f a) && descending f rest | _ => true end.

  Definition is_roundb w stage :=
    descending (label_of w) stage && forallb (fun i => i <? order inst) stage &&
    forallb (fun i => count_occ Nat.eq_dec stage i =? if parties w i then 1 else 0) (seq 0 (order inst)).

  Fixpoint are_rounds w stages :=
    match stages with [] => true | stage :: rest => is_roundb w stage && are_rounds (turns rules inst w stage) rest end.

  Definition no_strangers w := forall i, order inst <= i -> parties w i = None.

  Lemma no_strangers_at_first : no_strangers (initial rules inst).
  Proof. intros i far%Nat.ltb_ge. unfold initial, launch. cbn [parties]. now rewrite far. Qed.

  Lemma turns_add_no_strangers stage : forall w, no_strangers w -> no_strangers (turns rules inst w stage).
  Proof.
    induction stage as [| j stage IH]; intros w none; [easy |]. apply IH. intros i far%none. unfold turn.
    destruct (parties w j) as [p |] eqn:E; [| easy].
    destruct (outcome_of rules inst w p); cbn; unfold update; destruct (Nat.eqb_spec i j); congruence.
  Qed.

  Lemma descending_is_sorted f l : descending f l = true -> Sorted (fun a b => f b <= f a) l.
  Proof.
    induction l as [| a [| b l] IH]; auto. intros [?%Nat.leb_le ?%IH]%andb_prop. auto.
  Qed.

  Lemma is_roundb_is_sound w stage : no_strangers w -> is_roundb w stage = true -> is_round w stage.
  Proof.
    intros none [[sorted%descending_is_sorted near]%andb_prop once]%andb_prop. rewrite forallb_forall in near, once.
    assert (count : forall i, count_occ Nat.eq_dec stage i = if parties w i then 1 else 0).
    { intros i. destruct (le_lt_dec (order inst) i).
      - rewrite none by easy. apply count_occ_not_In. intros ?%near%Nat.ltb_lt. lia.
      - apply Nat.eqb_eq, once, in_seq. lia. }
    split; [| split; [| easy]].
    - apply (NoDup_count_occ Nat.eq_dec). intros i. rewrite count. destruct (parties w i); lia.
    - intros i. rewrite (count_occ_In Nat.eq_dec), count. destruct (parties w i); split; easy || lia.
  Qed.

  Theorem rounds_are_sound stages : are_rounds (initial rules inst) stages = true -> in_rounds stages.
  Proof.
    unfold in_rounds, after. change (length stages) with (0 + length stages).
    generalize no_strangers_at_first (no_round rules inst). generalize 0 (initial rules inst).
    induction stages as [| stage rest IH]; cbn; intros t w none so_far.
    - now rewrite Nat.add_0_r.
    - intros [first others]%andb_prop. rewrite <- Nat.add_succ_comm.
      auto using turns_add_no_strangers, next_round, is_roundb_is_sound.
  Qed.
End Runs.

(** * The tactics *)

Add Printing Constructor Spot.

Ltac blame_stage count ours theirs :=
  lazymatch constr:((ours, theirs)) with
  | (?same :: ?ours, ?same :: ?theirs) => blame_stage (S count) ours theirs
  | (?a :: _, ?b :: _) => fail "The worlds differ after stage" count "The Rust has" b "Coq has" a
  end.

Ltac replay :=
  lazymatch goal with
  | |- replayed ?rules ?inst ?stages ?pictures =>
      tryif abstract vm_cast_no_check (eq_refl pictures) then idtac else
      let ours := eval vm_compute in (film rules inst (initial rules inst) stages) in
      let theirs := eval vm_compute in pictures in
      blame_stage 0 ours theirs
  end.

Ltac check_rounds := apply rounds_are_sound; vm_compute; reflexivity || fail "A stage is not a round".
