(** What robots hold: memory.rs, without the parts that only queueing explorers use. *)

From Coq Require Export List Arith Bool.
Export ListNotations.

Notation port := nat (only parsing).

Inductive Head := Open | Blocked | Resting.

(** One pointer of a path that leads from a tree's root out of the tree. *)
Record Trail := trail { trail_port : port; exits : bool }.

Record Settled := settled {
  label : nat;
  parent : option port;
  child : option port;
  rank : nat;
  stamp : nat;
  head : Head;
  locked : bool;
  doomed : bool;
  collapse : option Trail;
  pins : nat;
  ferry : bool }.

Inductive Finding := Larger | Doomed.
Record Victim := victim { victim_label : nat; victim_size : nat }.
Record Junction := junction { junction_rank : nat; home : port }.
Inductive Errand := IntoChild (prey : Victim) | IntoParent (host : nat).
Inductive Leg := ToRoot | Probe | Back | Leave | Sweep | Enter.

Inductive Phase :=
| Depart | Forward | Backtrack
| Block (host : nat)
| Scout (host : nat)
| Down (host : nat) (j : Junction) (probing : bool)
| Up (host : nat) (j : Junction) (found : Finding)
| Hold (prey : Victim) (j : Junction)
| Withdraw (prey : Victim) (j : Junction)
| Home (host : nat) (found : Finding)
| Unpin (host : nat)
| Tour (errand : Errand) (leg : Leg)
| Rejoin
| Board | Ride
| Reach (upward : bool)
| Fetch (found : bool).

Record Leader := leader { tree : nat; size : nat; phase : Phase }.

Definition new_settled label parent size :=
  settled label parent None size size Open false false None 0 false.

(** A party that has given up its tree and is about to step on the junction. *)
Definition joining host := leader host 0 Board.

(** * Assignments *)

Definition set_child x n :=
  settled (label n) (parent n) x (rank n) (stamp n) (head n) (locked n) (doomed n) (collapse n) (pins n) (ferry n).
Definition set_stamp x n :=
  settled (label n) (parent n) (child n) (rank n) x (head n) (locked n) (doomed n) (collapse n) (pins n) (ferry n).
Definition set_head x n :=
  settled (label n) (parent n) (child n) (rank n) (stamp n) x (locked n) (doomed n) (collapse n) (pins n) (ferry n).
Definition set_locked n :=
  settled (label n) (parent n) (child n) (rank n) (stamp n) (head n) true (doomed n) (collapse n) (pins n) (ferry n).
Definition doom size n :=
  settled (label n) (parent n) (child n) (rank n) size (head n) (locked n) true (collapse n) (pins n) (ferry n).
Definition set_collapse x n :=
  settled (label n) (parent n) (child n) (rank n) (stamp n) (head n) (locked n) (doomed n) x (pins n) (ferry n).
Definition set_pins x n :=
  settled (label n) (parent n) (child n) (rank n) (stamp n) (head n) (locked n) (doomed n) (collapse n) x (ferry n).
Definition set_ferry x n :=
  settled (label n) (parent n) (child n) (rank n) (stamp n) (head n) (locked n) (doomed n) (collapse n) (pins n) x.
Definition add_pins k n := set_pins (k + pins n) n.
Definition drop_pins k n := set_pins (pins n - k) n.

Definition set_phase x me := leader (tree me) (size me) x.
Definition set_size x me := leader (tree me) x (phase me).

(** * Comparisons *)

Definition same_port (a b : option port) : bool :=
  match a, b with Some p, Some q => p =? q | None, None => true | _, _ => false end.

Definition settled_eq_dec (a b : option Settled) : {a = b} + {a <> b}.
Proof. repeat (apply Nat.eq_dec || decide equality). Defined.

Definition leader_eq_dec (a b : Leader) : {a = b} + {a <> b}.
Proof. repeat (apply Nat.eq_dec || decide equality). Defined.
