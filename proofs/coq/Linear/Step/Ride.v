(** Robots that have joined a tree go to its head: ride.rs. *)

From Disperse.Linear.Step Require Export Grow.

Section Ride.
  Variable rules : Rules.

  Definition park case v := v |> note case |> write (drop_pins (rider_pins rules)) |> finish Park.

  Definition wake v :=
    v |> note Case.Wake |> write (drop_pins (rider_pins rules)) |> write (set_head (head_once_woken rules))
      |> think (set_size (stamp (node v))) |> grow_on.

  Definition ride v :=
    if doomed (node v) then park Case.ParkDoomed v else
    match head (node v) with
    | Blocked => park Case.ParkBlocked v
    | Resting => wake v
    | Open =>
        if ferry (node v) then park Case.Merge v else
        let p := port_to_head v in
        v |> note Case.Reach |> write (set_ferry true) |> go (Some p) (Reach (same_port (parent (node v)) (Some p)))
    end.

  Definition board v := v |> note Case.Board |> write (drop_pins (1 - rider_pins rules)) |> ride.

  Definition reach upward v :=
    if negb upward && negb (is_child_in (tree (me v)) v) then bounce v
    else v |> note Case.Pin |> write (add_pins (rider_pins rules)) |> go (came_by v) (Fetch true).

  Definition fetch (found : bool) v :=
    let v := v |> write (set_ferry false) |> pick_up in
    if found then v |> note Case.Release |> write (drop_pins (rider_pins rules)) |> go (came_by v) Ride
    else v |> write (add_pins (retry_pins rules)) |> ride.
End Ride.
