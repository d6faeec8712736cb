(** Sums over the nodes that a traversal has seen. *)

From Coq Require Import Lia.
From Disperse.Linear Require Export World.

Definition total n (seen : nat -> bool) f := sum n (fun v => if seen v then f v else 0).

Lemma sum_le n f h : (forall v, v < n -> f v <= h v) -> sum n f <= sum n h.
Proof. induction n; cbn; intros each; [easy |]. apply Nat.add_le_mono; auto. Qed.

Lemma sum_ext n f h : (forall v, v < n -> f v = h v) -> sum n f = sum n h.
Proof. induction n; cbn; intros each; [easy |]. rewrite each, IHn; auto. Qed.

Lemma sum_add n f h : sum n (fun v => f v + h v) = sum n f + sum n h.
Proof. induction n; cbn; lia. Qed.

Lemma sum_const n c : sum n (fun _ => c) = n * c.
Proof. induction n; cbn; lia. Qed.

Lemma total_none n f : total n (fun _ => false) f = 0.
Proof. unfold total. rewrite sum_const. lia. Qed.

Lemma total_update n seen f v : v < n -> seen v = false -> total n (update seen v true) f = f v + total n seen f.
Proof.
  unfold total. intros inside fresh. induction n as [| n IH]; [lia |]. cbn. unfold update at 1.
  destruct (Nat.eqb_spec n v) as [-> |]; [| lia].
  rewrite fresh. f_equal. apply sum_ext. intros u ?. unfold update. destruct (Nat.eqb_spec u v); [lia | easy].
Qed.

Lemma total_le_most n seen f most :
  (forall v, v < n -> f v <= most) -> total n seen f <= total n seen (fun _ => 1) * most.
Proof.
  unfold total. induction n as [| n IH]; cbn; [easy |]. intros bounded.
  specialize (IH ltac:(auto)). specialize (bounded n). destruct (seen n); lia.
Qed.

(** Each node that is left out of a total would have added at least one. *)
Lemma total_leaves_room n seen f :
  (forall v, v < n -> seen v = false -> 0 < f v) -> total n seen f + n <= sum n f + total n seen (fun _ => 1).
Proof.
  intros positive. rewrite <- (Nat.mul_1_r n) at 2. rewrite <- sum_const. unfold total. rewrite <- !sum_add.
  apply sum_le. intros v inside. specialize (positive v inside). destruct (seen v); lia.
Qed.

Lemma degree_le_max g v : v < order g -> deg g v <= max_degree g.
Proof.
  intros inside. refine (proj1 (Forall_forall _ _) (proj1 (list_max_le _ _) (le_n _)) _ _).
  apply in_map, in_seq. lia.
Qed.
