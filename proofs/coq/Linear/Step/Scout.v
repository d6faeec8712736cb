(** Exploration without a queue: scout.rs, and what it uses of explore.rs and lock.rs. *)

From Disperse.Linear.Step Require Export Collapse.

Definition meet v :=
  v |> note Case.Meet |> write (add_pins 1) |> go (came_by v) (Block (label (node v))).

Definition block host v :=
  v |> note Case.Block |> write (set_head Blocked) |> go (came_by v) (Scout host).

Definition follow_child host j v :=
  let p := port_to_head v in
  let upward := same_port (parent (node v)) (Some p) in
  v |> note (if upward then Case.DescendUp else Case.Descend) |> go (Some p) (Down host j (negb upward)).

Definition case_of found := match found with Larger => Case.LargerOnDescent | Doomed => Case.DoomedOnDescent end.

Section Scout.
  Variable rules : Rules.

  Definition finding v :=
    if shows_larger rules (node v) (size (me v)) (tree (me v)) then Some Larger
    else if shows_doom rules (node v) then Some Doomed else None.

  (** The port that leads to the own tip, if this is the junction. *)
  Definition way_home j v := if is_junction rules (node v) j then Some (port_home rules (here v) j) else None.

  Definition withdraw prey j v :=
    match way_home j v with
    | None =>
        let v := note Case.Withdraw v in
        let v := if dooms_way_up rules then write (doom (victim_size prey)) v else v in
        go (parent (node v)) (Withdraw prey j) v
    | Some p =>
        v |> note Case.UnpinVictim |> write (drop_pins (pins_dropped_by_locker rules))
          |> rise rules (IntoChild prey) (Some (trail p true))
    end.

  Definition hold prey j v :=
    match head (node v) with
    | Resting => v |> note Case.IntoChild |> withdraw prey j
    | _ => wait Case.AwaitExplorers (Hold prey j) v
    end.

  Definition go_up host j found v :=
    match way_home j v with
    | Some p => v |> note Case.LeaveHost |> go (Some p) (Home host found)
    | None => v |> note Case.ToJunction |> go (parent (node v)) (Up host j found)
    end.

  Definition lock_tip v :=
    let n := node v in
    v |> note (match head n with Resting => Case.LockResting | _ => Case.LockBlocked end)
      |> write set_locked |> write (doom (stamp n)) |> write (set_head (head_once_locked rules (head n))).

  Definition go_down host j v :=
    match finding v, head (node v) with
    | Some found, _ => v |> note (case_of found) |> go_up host j found
    | None, Open => follow_child host j v
    | None, _ => v |> lock_tip |> hold (victim (label (node v)) (stamp (node v))) j
    end.

  Definition scout host v :=
    match came_by v, finding v with
    | None, _ => finish Stay v
    | Some p, Some found => v |> note (case_of found) |> go (Some p) (Home host found)
    | Some p, None => go_down host (junction (rank (node v)) (bookmark (ports (here v)) p)) v
    end.
End Scout.
