(** What safety means, in terms of the robots' memories alone. *)

From Coq Require Export Relations.
From Disperse.Linear Require Export World.

(** * What a leader's memory says *)

(** The tree that the party has locked or is taking apart, and the tree that will get its robots. *)
Definition prey_of me := match phase me with
  | Hold prey _ | Withdraw prey _ => Some (victim_label prey)
  | Tour errand _ => Some (victim_label (toured errand me))
  | _ => None
  end.

Definition heir_of me := match phase me with Tour (IntoParent host) _ => host | _ => tree me end.

(** The tree whose own party this is. A rider has none. *)
Definition home_of me := match phase me with Board | Ride | Reach _ | Fetch _ => None | _ => Some (tree me) end.

(** The tree in which the party is a guest, with a pin and without a lock. *)
Definition host_of me := match phase me with
  | Block host | Scout host | Down host _ _ | Up host _ _ | Home host _ | Unpin host | Tour (IntoParent host) _ =>
    Some host
  | Board | Ride | Reach _ | Fetch _ => Some (tree me)
  | _ => None
  end.

(** A locker may have to wait for its victim's party, and a tour for any guest of its tree. *)
Definition may_wait_for w i j := exists p q, parties w i = Some p /\ parties w j = Some q /\
  match phase (memory p) with
  | Hold _ _ => home_of (memory q) = prey_of (memory p)
  | Tour _ _ => host_of (memory q) = prey_of (memory p)
  | _ => False
  end.

Section Safety.
  Variables (rules : Rules) (inst : Instance) (schedule : nat -> nat).

  (** * What an observer counts *)

  Definition robots_in w := settled_count inst w + sum (order inst) (waiting w) +
    sum (order inst) (fun i => match parties w i with Some p => robots p | None => 0 end).

  (** The number of nodes with a label, or the sum of their degrees. *)
  Definition true_size w name := sum (order inst) (fun v => match occupant w v with
    | Some n => if label n =? name then if volume rules then deg inst v else 1 else 0
    | None => 0
    end).

  (** The greatest size that a tree has had in the first [t] turns. It shrinks only while it is taken apart. *)
  Fixpoint peak_size name t :=
    Nat.max (true_size (run rules inst schedule t) name) (match t with 0 => 0 | S t => peak_size name t end).

  (** * The properties of the world after [t] turns *)

  Variable t : nat.
  Local Notation w := (run rules inst schedule t).

  Record safe : Prop := {
    lock_uniqueness i j p q name : parties w i = Some p -> parties w j = Some q ->
      prey_of (memory p) = Some name -> prey_of (memory q) = Some name -> i = j;

    no_cyclic_wait i : ~ clos_trans _ (may_wait_for w) i i;

    waits_for_somebody i p : parties w i = Some p -> outcome_of rules inst w p = Waited -> exists j, may_wait_for w i j;

    no_robot_lost : robots_in w = robot_count inst;

    no_party_astray i p : parties w i = Some p -> place p < order inst /\
      stranded (memory p) (occupant w (place p)) = false /\ outcome_of rules inst w p <> NoSuchPort;

    larger_subsumes i p prey : parties w i = Some p -> prey_of (memory p) = Some prey ->
      let heir := heir_of (memory p) in
      peak_size prey t < peak_size heir t \/ peak_size prey t = peak_size heir t /\ prey < heir;

    honest_stamps v n : occupant w v = Some n -> stamp n <= peak_size (label n) t }.
End Safety.
