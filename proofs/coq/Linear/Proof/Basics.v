(** Finite sums, updates of functions, and the tactics that all proofs use. *)

From Coq Require Export Lia.
From Disperse.Linear Require Export World.

Global Arguments Nat.eqb : simpl never.
Global Arguments Nat.ltb : simpl never.
Global Arguments Nat.leb : simpl never.
Global Arguments Nat.mul : simpl never.
Global Arguments Nat.sub : simpl never.

(** Takes apart conjunctions and existentials among the hypotheses. *)
Ltac unpack := repeat match goal with H : _ /\ _ |- _ => destruct H | H : exists _, _ |- _ => destruct H end.
Ltac splits := repeat match goal with |- _ /\ _ => split end.
Ltac inv H := inversion H; subst; clear H.

Ltac decide_equal a b :=
  first [ constr_eq a b; rewrite (Nat.eqb_refl a) in *
        | let E := fresh "E" in destruct (Nat.eqb_spec a b) as [E|E];
          [first [subst a | subst b | idtac]; try congruence|] ].

(** Decides each comparison by [=?], as in the functions that were updated. *)
Ltac cases := unfold update in *; repeat match goal with
  | |- context [?a =? ?b] => decide_equal a b
  | _ : context [?a =? ?b] |- _ => decide_equal a b
  end.

(** Like [cases], but for the goal alone, which is much cheaper in a large context. *)
Ltac goal_cases := unfold update; repeat match goal with
  | |- context [?a =? ?a] => rewrite (Nat.eqb_refl a)
  | |- context [?a =? ?b] =>
      let E := fresh "E" in destruct (Nat.eqb_spec a b) as [E|E]; [first [subst a | subst b | idtac]|]
  end.

(** Lets inequalities be rewritten under a sum of two. *)
Global Instance add_monotone : Morphisms.Proper (Morphisms.respectful le (Morphisms.respectful le le)) Nat.add.
Proof. intros a b ? c d ?. lia. Qed.

Lemma update_same {A} (f : nat -> A) i x : update f i x i = x.
Proof. now cases. Qed.

Lemma update_other {A} (f : nat -> A) i j x : j <> i -> update f i x j = f j.
Proof. intros; now cases. Qed.

Lemma same_port_spec a b : reflect (a = b) (same_port a b).
Proof. destruct a, b; cbn; cases; constructor; congruence. Qed.

Lemma sum_le n f g : (forall i, i < n -> f i <= g i) -> sum n f <= sum n g.
Proof. induction n; cbn; intros H; [|apply Nat.add_le_mono]; auto. Qed.

Lemma sum_ext n f g : (forall i, i < n -> f i = g i) -> sum n f = sum n g.
Proof. induction n; cbn; intros H; [|rewrite H, IHn]; auto. Qed.

Lemma sum_add n f g : sum n (fun i => f i + g i) = sum n f + sum n g.
Proof. induction n; cbn; lia. Qed.

Lemma sum_scale n c f : sum n (fun i => c * f i) = c * sum n f.
Proof. induction n; cbn; lia. Qed.

Lemma sum_zero n f : (forall i, i < n -> f i = 0) -> sum n f = 0.
Proof. induction n; cbn; intros H; auto. rewrite H, IHn; auto. Qed.

Lemma sum_swap n m (f : nat -> nat -> nat) : sum n (fun i => sum m (f i)) = sum m (fun j => sum n (fun i => f i j)).
Proof. induction n; cbn; [now rewrite sum_zero|now rewrite sum_add, IHn]. Qed.

Lemma sum_change n f g i : i < n -> (forall j, j < n -> j <> i -> g j = f j) -> sum n g + f i = sum n f + g i.
Proof.
  induction n; cbn; intros L H; [lia|]. destruct (Nat.eq_dec i n) as [->|].
  - rewrite (sum_ext n g f); [lia|]. intros; apply H; lia.
  - rewrite (H n) by lia. enough (sum n g + f i = sum n f + g i) by lia. apply IHn; auto; lia.
Qed.

Lemma sum_term n f i : i < n -> f i <= sum n f.
Proof. induction n; cbn; [lia|]. destruct (Nat.eq_dec i n); subst; lia. Qed.

Lemma sum_two_terms n f i j : i < n -> j < n -> i <> j -> f i + f j <= sum n f.
Proof.
  induction n; cbn; [lia|]. pose proof (sum_term n f i). pose proof (sum_term n f j).
  destruct (Nat.eq_dec i n), (Nat.eq_dec j n); subst; lia.
Qed.

Lemma sum_positive n f : 0 < sum n f -> exists i, i < n /\ 0 < f i.
Proof.
  induction n; cbn; [lia|]. destruct (f n) eqn:E; [|exists n; lia].
  intros (i & ? & ?)%IHn; eauto.
Qed.

Lemma sum_single n f i : i < n -> (forall j, j < n -> j <> i -> f j = 0) -> sum n f = f i.
Proof.
  intros L H. pose proof (sum_change n (fun _ => 0) f i L H) as E. rewrite (sum_zero n (fun _ => 0)) in E; auto; lia.
Qed.

Lemma sum_lt n f g i : (forall j, j < n -> f j <= g j) -> i < n -> f i < g i -> sum n f < sum n g.
Proof.
  induction n; cbn; intros H L S; [lia|]. pose proof (H n). assert (sum n f <= sum n g) by auto using sum_le.
  destruct (Nat.eq_dec i n); subst; [lia|]. enough (sum n f < sum n g) by lia. apply IHn; auto; lia.
Qed.

Lemma sum_pick n g i : (n <= i -> g i = 0) -> sum n (fun j => if j =? i then g j else 0) = g i.
Proof.
  intros Out. destruct (le_lt_dec n i); [rewrite Out by auto; apply sum_zero|rewrite (sum_single _ _ i) ];
    intros; cases; lia.
Qed.

Lemma sum_pick_le n i d : sum n (fun j => if j =? i then d else 0) <= d.
Proof. destruct (le_lt_dec n i); [rewrite sum_zero by (intros; cases; lia)|rewrite (sum_pick n (fun _ => d))]; lia. Qed.

Lemma sum_pays n f g i d : i < n -> (forall j, j < n -> f j + (if j =? i then d else 0) <= g j) ->
  sum n f + d <= sum n g.
Proof. intros L Each%sum_le. rewrite sum_add, (sum_pick n (fun _ => d)) in Each; lia. Qed.

Lemma sum_trades n f g i j a b : i < n ->
  (forall l, f l + (if l =? i then a else 0) <= g l + (if l =? j then b else 0)) -> sum n f + a <= sum n g + b.
Proof.
  intros L Each. pose proof (sum_le n _ _ (fun l _ => Each l)) as Sum. pose proof (sum_pick_le n j b).
  rewrite !sum_add, (sum_pick n (fun _ => a)) in Sum; lia.
Qed.

Fixpoint highest n (g : nat -> nat) := match n with 0 => 0 | S m => Nat.max (g m) (highest m g) end.

Lemma highest_le n g b : highest n g <= b <-> forall i, i < n -> g i <= b.
Proof.
  induction n; cbn; [split; lia|]. rewrite Nat.max_lub_iff, IHn. split; [|auto].
  intros [] i ?. destruct (Nat.eq_dec i n); subst; auto. assert (i < n) by lia. auto.
Qed.

Lemma highest_term n g i : i < n -> g i <= highest n g.
Proof. now apply highest_le. Qed.
