(** The graph as the proofs see it: every number is a node with at least one port. Also the order in which
    a node's ports are tried. *)

From Disperse.Linear.Proof Require Export Basics.

Class Arena := {
  nodes : nat;
  fan : nat -> nat;
  across : nat -> nat -> nat * nat;
  heft : nat -> nat;
  some_node : 0 < nodes;
  some_port : forall x, 0 < fan x;
  across_back : forall x p y q, p < fan x -> across x p = (y, q) ->
    q < fan y /\ across y q = (x, p) /\ (x < nodes -> y < nodes) /\ (x <> y -> 0 < heft y) }.

(** How many ports are tried before [p], on a node of degree [d] whose parent is behind [up]. *)
Definition offset d (up : option nat) p :=
  match up with None => p | Some q => if q <? p then p - q - 1 else p + d - q - 1 end.

Definition first_after d (up : option nat) := match up with Some q => cyclic_next d q | None => 0 end.

Definition is_port d (up : option nat) := 0 < d /\ match up with Some q => q < d | None => True end.

Local Ltac arithmetic := unfold is_port, offset, first_after, cyclic_next; intros;
  repeat match goal with
  | |- context [?a <? ?b] => lazymatch b with context [_ <? _] => fail | _ => destruct (Nat.ltb_spec a b) end
  | _ : context [?a <? ?b] |- _ => destruct (Nat.ltb_spec a b)
  end; lia.

Lemma offset_lt d up p : is_port d up -> p < d -> offset d up p < d.
Proof. destruct up; arithmetic. Qed.

Lemma offset_injective d up p q : is_port d up -> p < d -> q < d -> offset d up p = offset d up q -> p = q.
Proof. destruct up; arithmetic. Qed.

Lemma offset_first d up : is_port d up -> first_after d up < d /\ offset d up (first_after d up) = 0.
Proof. destruct up; arithmetic. Qed.

Lemma offset_parent d q : q < d -> S (offset d (Some q) q) = d.
Proof. arithmetic. Qed.

Lemma next_lt d p : p < d -> cyclic_next d p < d.
Proof. arithmetic. Qed.

Lemma offset_next d up p : is_port d up -> p < d -> S (offset d up p) < d ->
  offset d up (cyclic_next d p) = S (offset d up p).
Proof. destruct up; arithmetic. Qed.

Lemma offset_before_parent d q p : q < d -> p < d -> p <> q -> S (offset d (Some q) p) < d.
Proof. arithmetic. Qed.

Lemma next_wraps d p : p < d -> cyclic_next d p = 0 <-> S p = d.
Proof. arithmetic. Qed.

Section Links.
  Context `{Arena}.

  Definition link x p y q := p < fan x /\ across x p = (y, q).

  Lemma link_back x p y q : link x p y q -> link y q x p.
  Proof. intros [L E]. destruct (across_back _ _ _ _ L E) as (? & ? & _). now split. Qed.

  Lemma link_unique x p y q y' q' : link x p y q -> link x p y' q' -> y' = y /\ q' = q.
  Proof. intros [_ E] [_ E']. split; congruence. Qed.

  Lemma link_port x p y q : link x p y q -> p < fan x.
  Proof. now intros []. Qed.
End Links.
