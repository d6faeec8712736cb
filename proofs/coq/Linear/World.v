(** Worlds, turns and schedules at party grain: world/node.rs and world/system.rs.

    A turn includes crossing the edge. That covers delayed moves, since nobody can tell a party on an edge
    from one that has arrived and not yet acted. Robots are counted, not named. *)

From Coq Require Export Sorting.Sorted.
From Disperse.Linear Require Export Graph Step.Visit.

Record Party := { place : nat; entered : option port; robots : nat; memory : Leader }.

(** No step makes a party, so each goes by the number of the node on which it started. *)
Record World := { occupant : nat -> option Settled; waiting : nat -> nat; parties : nat -> option Party }.

Definition update {A} (f : nat -> A) i x := fun j => if j =? i then x else f j.

Section System.
  Variable rules : Rules.
  Variable inst : Instance.

  Definition launch v : option Reply :=
    if (v <? order inst) && (0 <? placed inst v)
    then Some (start rules (least_id inst v) (situation (numbered (deg inst v)) None (placed inst v) 0))
    else None.

  Definition initial : World := {|
    occupant v := match launch v with Some r => new_node r | None => None end;
    waiting _ := 0;
    parties v := match launch v with
      | Some r => if new_party r =? 0 then None
                  else Some {| place := v; entered := None; robots := new_party r; memory := new_leader r |}
      | None => None
      end |}.

  Definition situation_of w p :=
    situation (numbered (deg inst (place p))) (entered p) (robots p) (waiting w (place p)).

  (** What the party would do, were it to act now. *)
  Definition foresee w p := step rules (memory p) (occupant w (place p)) (situation_of w p).
  Definition outcome_of w p := outcome (memory p) (occupant w (place p)) (situation_of w p) (foresee w p).

  (** The turn of party [i]. Nothing changes if there is no such party, or it waits or faults. *)
  Definition turn (w : World) (i : nat) : World :=
    match parties w i with
    | None => w
    | Some p =>
        let r := foresee w p in
        let v := place p in
        let at_ u e := Some {| place := u; entered := e; robots := new_party r; memory := new_leader r |} in
        let commit left after := {|
          occupant := update (occupant w) v (new_node r);
          waiting := update (waiting w) v left;
          parties := update (parties w) i after |} in
        match outcome_of w p with
        | Waited | NoSuchPort => w
        | Moved out => commit (new_parked r) (at_ (fst (follow inst v out)) (Some (snd (follow inst v out))))
        | Stayed => commit (new_parked r) (at_ v (entered p))
        | Parked => commit (new_parked r + new_party r) None
        | LastSettled => commit (new_parked r) None
        end
    end.

  Definition can_act w i :=
    exists p, parties w i = Some p /\ outcome_of w p <> Waited /\ outcome_of w p <> NoSuchPort.

  Definition turns (w : World) (order : list nat) : World := fold_left turn order w.
  Definition reachable w := exists order, w = turns initial order.

  (** The world after the first [t] turns of a schedule. *)
  Fixpoint run (schedule : nat -> nat) (t : nat) : World :=
    match t with 0 => initial | S t => turn (run schedule t) (schedule t) end.

  (** No party is able to act for ever without getting a turn. *)
  Definition weakly_fair schedule :=
    forall i t, exists u, t <= u /\ (schedule u = i \/ ~ can_act (run schedule u) i).

  (** * The synchronous schedule *)

  Definition label_of w i := match parties w i with Some p => tree (memory p) | None => 0 end.

  (** Each party has one turn, those with higher labels first. The Rust breaks ties by the leaders' IDs;
      here they may fall either way. *)
  Definition is_round w (order : list nat) :=
    NoDup order /\ (forall i, In i order <-> parties w i <> None) /\
    Sorted (fun a b => label_of w b <= label_of w a) order.

  Inductive after_rounds : nat -> World -> Prop :=
  | no_round : after_rounds 0 initial
  | next_round t w order : after_rounds t w -> is_round w order -> after_rounds (S t) (turns w order).

  (** * The goal *)

  Definition settled_count w := sum (order inst) (fun v => if occupant w v then 1 else 0).

  (** Every robot has settled. A node holds one settled robot, so they are on different nodes. *)
  Definition dispersed w :=
    (forall i, parties w i = None) /\ (forall v, waiting w v = 0) /\ settled_count w = robot_count inst.
End System.
