(** Which nodes of a sound tree are still there. *)

From Disperse.Linear.Proof Require Export Assertions.

Section Presence.
  Context `{Arena}.
  Variable t : Tree.
  Hypothesis OK : Sound t.

  Lemma open_alive : head_of t = Open -> fate t = Alive.
  Proof. pose proof (doomed_tip t OK). destruct (fate t); intuition congruence. Qed.

  Lemma undoomed_tip_alive : doomed_at t (tip t) = false -> fate t = Alive.
  Proof. pose proof (doomed_tip t OK). destruct (fate t); intuition congruence. Qed.

  Lemma doomed_not_alive x : doomed_at t x = true -> fate t <> Alive.
  Proof. intros D [? _]%(alive_untouched t OK x). congruence. Qed.

  Lemma unlocked_alive k x : awaits_return t k x -> is_locked t = false -> fate t = Alive.
  Proof. unfold awaits_return. destruct (fate t); intuition congruence. Qed.

  Lemma undoomed_unvisited x : doomed_at t x = false -> visits t x = 0.
  Proof. pose proof (visited_doomed t OK x). destruct (doomed_at t x); lia. Qed.

  Lemma unfinished_present x : member t x = true -> visits t x <> fan x + 2 -> present t x.
  Proof. split; auto. destruct (lifted t x) eqn:L; auto. now apply (lifted_last t OK) in L. Qed.

  Lemma unvisited_present x : member t x = true -> visits t x = 0 -> present t x.
  Proof. intros. apply unfinished_present; auto; lia. Qed.

  Lemma alive_present x : fate t = Alive -> member t x = true -> present t x.
  Proof. intros A M. apply unvisited_present; auto. now apply (alive_untouched t OK). Qed.

  Lemma pinned_present x : 0 < pins_at t x -> present t x.
  Proof.
    intros P. pose proof (pinned_member t OK x). pose proof (lifted_last t OK x). unfold present.
    destruct (member t x), (lifted t x); intuition lia.
  Qed.

  Lemma unvisited_below a x : above t a x -> visits t a = 0 -> visits t x = 0.
  Proof. induction 1 as [|? ? ? ? _ IH E%(tour_order t OK)]; lia. Qed.

  Lemma left_below a x : above t a x -> visits t a = fan a + 2 -> visits t x = fan x + 2.
  Proof.
    induction 1 as [|x p y q _ IH E]; auto. pose proof (tour_order t OK _ _ _ _ E).
    pose proof (slot_lt t (shaped t OK) x p (proj1 E) (link_port _ _ _ _ (edge_link _ _ _ _ _ E))). lia.
  Qed.

  (** The tour lifts no ancestor or descendant of a node that it has yet to enter. *)
  Lemma related_present x y : visits t x = 0 -> related t x y -> present t y.
  Proof.
    intros V R. apply unfinished_present; eauto using related_member.
    destruct R as [A%unvisited_below|A]; try lia. intros L%(left_below _ _ A). lia.
  Qed.

  Lemma visited_parent x p y q : edge t x p y q -> 0 < visits t y < fan y + 2 -> visits t x = S (slot t x p).
  Proof. intros E%(tour_order t OK). lia. Qed.

  (** The host's DFS cannot have finished an undoomed node that has a neighbour outside the tree. *)
  Lemma junction_on_stack x p y q : member t x = true -> doomed_at t x = false -> link x p y q ->
    ~ present t y -> ~ finished t x.
  Proof.
    intros M D L N F. apply N, (related_present x); eauto using undoomed_unvisited, finished_neighbours, shaped.
  Qed.

  Lemma shown_le x : member t x = true -> shown t x <= mass t.
  Proof. intros B%(member_bounds t (shaped t OK)). unfold shown. destruct (doomed_at t x); lia. Qed.

  Lemma verdict_none m x : verdict t m x = None ->
    doomed_at t x = false /\ ~ smaller (own_size m) (own m) (stamp_at t x) (host m).
  Proof.
    unfold verdict, shown, smaller. destruct (doomed_at t x); [now destruct (_ || _)|].
    destruct (Nat.ltb_spec (own_size m) (stamp_at t x)), (Nat.ltb_spec (own m) (host m)); cases; cbn; try easy; lia.
  Qed.

  Lemma verdict_justified m x found : member t x = true -> verdict t m x = Some found -> justified t m found.
  Proof.
    intros M%shown_le. unfold verdict. destruct (_ || _) eqn:L.
    - intros [= <-]. cbn. unfold smaller.
      rewrite orb_true_iff, andb_true_iff, !Nat.ltb_lt, Nat.eqb_eq in L. lia.
    - destruct (doomed_at t x) eqn:D; intros [= <-]. exact (doomed_not_alive _ D).
  Qed.
End Presence.

Section Claims.
  Context `{Arena}.
  Variables (f : Forest) (task : Task).
  Hypothesis C : covered f task.

  Lemma taken T : takes task = Some T -> fate (f T) = Taken.
  Proof.
    intros E. specialize (C T Take). cbn in C. rewrite E in C. unfold one_if in C. cases. destruct (fate _); auto; lia.
  Qed.

  Lemma kept T : keeps task = Some T -> head_of (f T) <> Resting.
  Proof. intros E R. specialize (C T Keep). cbn in C. rewrite E, R in C. unfold one_if in C. cases. lia. Qed.

  (** The pins that a task has taken. *)
  Lemma own_pins : match task with
    | Explorer m _ | Collector m false _ _ _ => 0 < pins_at (f (host m)) (junc m)
    | Rider T _ x (Fetching _ y) => 0 < pins_at (f T) x /\ 0 < pins_at (f T) y
    | Rider T _ x _ => 0 < pins_at (f T) x
    | _ => True
    end.
  Proof.
    destruct task as [| |m ?|m [] ? ? ?|T ? x []]; splits; auto;
      match goal with |- 0 < pins_at (f ?T) ?x => specialize (C T (Pin x)) end;
      cbn in C; unfold one_if in C; rewrite !Nat.eqb_refl in C; lia.
  Qed.
End Claims.
