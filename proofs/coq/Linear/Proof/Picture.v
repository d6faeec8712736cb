(** How a state of the abstract machine looks in the robots' memories. *)

From Disperse.Linear.Proof Require Export Preservation.

Section Picture.
  Context `{Arena}.

  Definition locked_at (t : Tree) x := if x =? tip t then is_locked t else false.

  Definition aim x (up child : option nat) := match child with Some p => p | None => first_after (fan x) up end.

  (** The memory of the robot on the node [x] of the tree [t], which is labelled [name]. *)
  Inductive shows name (t : Tree) x : Settled -> Prop :=
    shows_with child ferry : present t x -> aim x (uplink t x) child = next_at t x ->
      shows name t x (settled name (uplink t x) child (rank_at t x) (shown t x) (head_at t x) (locked_at t x)
                        (doomed_at t x) (way_at t x) (pins_at t x) ferry).

  Lemma shows_by name (t : Tree) x n : present t x -> label n = name -> parent n = uplink t x ->
    aim x (uplink t x) (child n) = next_at t x -> rank n = rank_at t x -> stamp n = shown t x -> head n = head_at t x ->
    locked n = locked_at t x -> doomed n = doomed_at t x -> collapse n = way_at t x -> pins n = pins_at t x ->
    shows name t x n.
  Proof. destruct n; cbn; intros; subst. now constructor. Qed.

  Definition fits (f : Forest) x found := match found with
    | Some n => shows (label n) (f (label n)) x n
    | None => forall T, ~ present (f T) x
    end.

  Lemma shows_fits (f : Forest) T x n : shows T (f T) x n -> fits f x (Some n).
  Proof. intros S. now destruct (S). Qed.

  Lemma shows_present T t x n : shows T t x n -> present t x /\ label n = T.
  Proof. now intros []. Qed.

  Lemma fits_present (f : Forest) T x found : disjoint f -> fits f x found -> present (f T) x ->
    exists n, found = Some n /\ shows T (f T) x n.
  Proof.
    intros D F P. destruct found as [n|]; [|now destruct (F T)].
    exists n. now rewrite (D _ _ _ P (proj1 (shows_present _ _ _ _ F))).
  Qed.

  (** The node on which the party stands. *)
  Definition spot task := match task with
    | Idle => 0
    | Grower _ _ x (Trying p) | Explorer _ (Peeking x p) | Collector _ _ _ x (Probing p)
    | Rider _ _ x (Reaching p _) => fst (across x p)
    | Explorer m (Blocking | Homing _) => base m
    | Explorer m (Scouting | Unpinning) => junc m
    | Grower _ _ x _ | Explorer _ (Descending x | Ascending x _ | Holding x _ | Withdrawing x _)
    | Collector _ _ _ x _ | Rider _ _ x _ => x
    end.

  Definition mind m := leader (own m) (own_size m).
  Definition junction_of m := junction (junc_rank m) (back m).
  Definition errand_of m (inward : bool) k := if inward then IntoChild (victim (host m) k) else IntoParent (host m).
  Local Notation beyond x p := (Some (snd (across x p))).

  (** The leader's memory and the port of entry, between turns. *)
  Inductive embodies : Task -> Leader -> option nat -> Prop :=
  | as_depart T k x e : embodies (Grower T k x Departing) (leader T k Depart) e
  | as_forward T k x p e : e = beyond x p -> embodies (Grower T k x (Trying p)) (leader T k Forward) e
  | as_backtrack T k x p : embodies (Grower T k x (Returning p)) (leader T k Backtrack) (Some p)
  | as_rejoin T k x yields e : embodies (Grower T k x (Rejoining yields)) (leader T k Rejoin) e
  | as_block m : embodies (Explorer m Blocking) (mind m (Block (host m))) (Some (out m))
  | as_scout m : embodies (Explorer m Scouting) (mind m (Scout (host m))) (Some (back m))
  | as_down m x e : embodies (Explorer m (Descending x)) (mind m (Down (host m) (junction_of m) false)) e
  | as_peek m x p e : e = beyond x p ->
      embodies (Explorer m (Peeking x p)) (mind m (Down (host m) (junction_of m) true)) e
  | as_up m x found e : embodies (Explorer m (Ascending x found)) (mind m (Up (host m) (junction_of m) found)) e
  | as_home m found : embodies (Explorer m (Homing found)) (mind m (Home (host m) found)) (Some (out m))
  | as_unpin m : embodies (Explorer m Unpinning) (mind m (Unpin (host m))) (Some (back m))
  | as_hold m x k e : embodies (Explorer m (Holding x k)) (mind m (Hold (victim (host m) k) (junction_of m))) e
  | as_withdraw m x k e :
      embodies (Explorer m (Withdrawing x k)) (mind m (Withdraw (victim (host m) k) (junction_of m))) e
  | as_rise m b k x p :
      embodies (Collector m b k x (Rising (trail p false))) (mind m (Tour (errand_of m b k) ToRoot)) (Some p)
  | as_enter m b k x e : embodies (Collector m b k x Entering) (mind m (Tour (errand_of m b k) Enter)) e
  | as_back m b k x p : embodies (Collector m b k x (Choosing (Some p))) (mind m (Tour (errand_of m b k) Back)) (Some p)
  | as_probe m b k x p e : e = beyond x p ->
      embodies (Collector m b k x (Probing p)) (mind m (Tour (errand_of m b k) Probe)) e
  | as_leave m b k x e : embodies (Collector m b k x Leaving) (mind m (Tour (errand_of m b k) Leave)) e
  | as_sweep m b k x e : embodies (Collector m b k x Sweeping) (mind m (Tour (errand_of m b k) Sweep)) e
  | as_board T k gift x e : embodies (Rider T gift x Standing) (leader T k Board) e
  | as_ride T k gift x e : embodies (Rider T gift x Standing) (leader T k Ride) e
  | as_reach T k gift x p upward e : e = beyond x p ->
      embodies (Rider T gift x (Reaching p upward)) (leader T k (Reach upward)) e
  | as_missed T k gift x e : embodies (Rider T gift x Missed) (leader T k (Fetch false)) e
  | as_fetch T k gift x p y : embodies (Rider T gift x (Fetching p y)) (leader T k (Fetch true)) (Some p).

  (** A reply on the node [v] is the outcome of some rules, or of having to wait. *)
  Inductive realises (v : nat) : Forest -> Task -> Reply -> Prop :=
  | by_moving f task f' task' me n a b p q notes : rule f task true f' task' -> link v p (spot task') q ->
      embodies task' me (Some q) -> fits f' v n -> realises v f task (reply me n (S a) b (Move p) notes)
  | by_ending f task f' me n a b act notes : rule f task false f' Idle -> act = Park \/ a = 0 -> fits f' v n ->
      realises v f task (reply me n a b act notes)
  | by_waiting f task me n a b notes : held_up f task -> (forall e, embodies task me e) -> fits f v n ->
      realises v f task (reply me n (S a) b Stay notes)
  | by_thinking f task f' task' r : rule f task false f' task' -> task' <> Idle ->
      (Ready f' task' -> realises v f' task' r) -> realises v f task r.

  Lemma link_spot x p y q : link x p y q -> fst (across x p) = y /\ snd (across x p) = q.
  Proof. now intros [_ ->]. Qed.

  Lemma link_across x p : p < fan x -> link x p (fst (across x p)) (snd (across x p)).
  Proof. split; auto using surjective_pairing. Qed.

  (** A party is in the tree that it relies on. *)
  Lemma relied_on_present f task me e T : Ready f task -> embodies task me e -> relies_on me = Some T ->
    present (f T) (spot task).
  Proof.
    intros [OK _ K C] E. pose proof (own_pins _ _ C) as Pins. pose proof (shaped _ (OK T)) as Sh. specialize (OK T).
    assert (Prey : forall m b k ph, victim_label (toured (errand_of m b k) (mind m ph)) = prey m b) by now intros ? [].
    destruct E; try destruct upward; cbn [relies_on phase mind]; try easy; intros [= Name]; rewrite ?Prey in Name;
      subst T; cbn in K, Pins |- *; unfold awaits_return, sheltered, locked_by in K; unpack;
      try solve [apply pinned_present; tauto
                | match goal with Tip : tip _ = _ |- _ => rewrite <- Tip end;
                  auto using unvisited_present, alive_present, open_alive, tip_member
                | apply unvisited_present; [auto|eapply proj2, above_members; eassumption|eauto using unvisited_below]
                | apply unfinished_present; auto; lia].
    - apply unvisited_present; auto. eapply proj1, above_members; eassumption.
    - apply unfinished_present; auto. assert (slot (f (prey m b)) x p < fan x) by now apply slot_lt. lia.
    - match goal with A : above _ _ _, All : forall z, _ -> _ |- _ =>
        destruct (above_members _ _ _ A) as [M _]; split; [|apply All]; auto end.
    - destruct (same_port_spec (uplink (f T0) x) (Some p)) as [U|]; [|easy].
      destruct (parent_exists _ Sh x p) as (z & r & E); auto; [now apply pinned_present|].
      destruct (link_spot _ _ _ _ (link_back _ _ _ _ (edge_link _ _ _ _ _ E))) as [-> _]. eauto using neighbour_present.
  Qed.

  Lemma thinking_stays f task f' task' : knows f task -> rule f task false f' task' ->
    task' = Idle \/ spot task' = spot task.
  Proof.
    intros K R. inv R; cbn; auto; right; symmetry;
      match goal with L : link _ _ _ _ |- _ => apply (link_spot _ _ _ _ L)
                    | E : edge _ _ _ _ _ |- _ => apply (link_spot _ _ _ _ (edge_link _ _ _ _ _ E)) end.
  Qed.
End Picture.

(** Proves that a memory shows a node, by comparing them field by field. *)
Ltac compare_fields :=
  apply shows_by; unfold present, shown, head_at, locked_at in *; cbn; rewrite ?update_same; auto;
  try solve [cases; auto; (tauto || congruence || lia)].
