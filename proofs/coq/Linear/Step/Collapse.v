(** Taking a tree apart: collapse.rs and tour.rs, which call each other. *)

From Disperse.Linear.Step Require Export Grow.

(** The tree that is toured. *)
Definition toured errand me :=
  match errand with IntoChild prey => prey | IntoParent _ => victim (tree me) (size me) end.

Definition sweep errand v :=
  if 0 <? pins (node v) then wait Case.AwaitPins (Tour errand Sweep) v else
  match collapse (node v) with
  | None => finish Stay v
  | Some way =>
      let v := v |> note Case.Sweep |> pick_up in
      let out := Some (trail_port way) in
      lift (if negb (exits way) then go out (Tour errand Sweep) v else
            match errand with
            | IntoParent host => v |> think (fun _ => joining host) |> go out Board
            | IntoChild _ => go out Rejoin v
            end)
  end.

(** The tour is done with this node's children. *)
Definition collect errand v :=
  if 0 <? pins (node v) then wait Case.AwaitPins (Tour errand Leave) v else
  match parent (node v), collapse (node v) with
  | None, _ => sweep errand v
  | Some up, Some _ => v |> note Case.Pass |> go (Some up) (Tour errand Back)
  | Some up, None => v |> note Case.Collect |> pick_up |> go (Some up) (Tour errand Back) |> lift
  end.

Definition probe p errand v := v |> note Case.Probe |> go (Some p) (Tour errand Probe).

Definition come_back errand v :=
  match came_by v with
  | None => finish Stay v
  | Some entry =>
      let p := next_port (ports (here v)) entry in
      let last := match parent (node v) with Some up => up | None => first_port (ports (here v)) end in
      if p =? last then collect errand v else probe p errand v
  end.

Section Collapse.
  Variable rules : Rules.

  Definition enter errand v :=
    let v := note Case.Enter v in
    let v := if doomed (node v) then v
             else v |> note Case.Doom |> write (doom (victim_size (toured errand (me v)))) in
    if has_guest_below rules (node v) then wait Case.AwaitGuests (Tour errand Enter) v else
    let v := note Case.NoGuests v in
    let p := first_child (node v) (here v) in
    if same_port (parent (node v)) (Some p) then collect errand v else probe p errand v.

  (** Lays the collapse path on the way up. [way_out] is this node's part of it. *)
  Definition rise errand way_out v :=
    let own_tree := match errand with IntoParent _ => true | IntoChild _ => false end in
    let v := match collapse (node v) with
             | Some _ => v
             | None => v |> note (if own_tree then Case.Rise else Case.RiseInVictim)
                         |> write (doom (victim_size (toured errand (me v)))) |> write (set_collapse way_out)
             end in
    match parent (node v) with
    | Some up => go (Some up) (Tour errand ToRoot) v
    | None => enter errand (if own_tree then note Case.RootFree v else v)
    end.

  Definition collapse_into_parent host v :=
    v |> note Case.IntoParent |> rise (IntoParent host) (trail_back true v).

  Definition tour errand leg v :=
    match leg with
    | ToRoot => rise errand (trail_back false v) v
    | Enter => enter errand v
    | Probe => if is_child_in (victim_label (toured errand (me v))) v then enter errand v else bounce v
    | Back => come_back errand v
    | Leave => collect errand v
    | Sweep => sweep errand v
    end.
End Collapse.
