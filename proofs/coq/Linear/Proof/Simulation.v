(** Each turn in a world is a turn of the abstract state that the world shows. *)

From Disperse.Linear.Proof Require Export Turns Census.

Section Simulation.
  Context `{Setting}.
  Local Notation foresee := (foresee algorithm given).
  Local Notation outcome_of := (outcome_of algorithm given).

  Definition performs (party : option Party) task := match party with
    | Some p => place p = spot task /\ embodies task (memory p) (entered p)
    | None => task = Idle
    end.

  Record mirrors (w : World) (s : State) : Prop := {
    invariant : Invariant s;
    counted : Counted w;
    nodes_fit v : fits s v (occupant w v);
    parties_perform i : performs (parties w i) (tasks s i) }.

  Variables (w : World) (s : State).
  Hypothesis M : mirrors w s.
  Let I := invariant w s M.

  Lemma task_of i p : parties w i = Some p -> place p = spot (tasks s i) /\ embodies (tasks s i) (memory p) (entered p).
  Proof. intros P. pose proof (parties_perform w s M i) as E. now rewrite P in E. Qed.

  Lemma occupant_of T v : present (s T) v -> exists n, occupant w v = Some n /\ shows T (s T) v n.
  Proof. apply fits_present; apply M. Qed.

  (** A traversal that ran out of ports on its root would have filled its component, with robots to spare. *)
  Lemma party_has_room i p : parties w i = Some p -> has_room s (tasks s i).
  Proof.
    intros P. destruct (task_of _ _ P) as [Place _]. pose proof (all_know s I i) as K.
    destruct (tasks s i) as [|T k x [| |out|]| | |]; cbn; auto. destruct K as ((<- & _ & Growing) & <- & Up & Target).
    pose proof (all_sound s I T) as OK. pose proof (shaped _ OK) as Sh. pose proof (tip_member _ Sh) as Tip.
    destruct (member_bounds _ Sh _ Tip) as (_ & Port & _). destruct (uplink (s T) (tip (s T))) as [q|] eqn:U.
    { apply (slot_before_parent _ Sh _ _ q); auto. }
    unfold slot. rewrite U. cbn. apply Nat.le_neq. split; auto. intros Last.
    assert (C : closed given (member (s T))).
    { intros v r V R In. apply (exhausted_is_closed _ Sh _ _ U Last (link_across _ _ Port) Target v r _
        (snd (follow given v r)) In).
      apply link_linked; [apply linked_spec; lia|auto using surjective_pairing]. }
    pose proof (enough_room _ given_valid _ C) as Room. rewrite <- (conserved w (counted w s M) _ C) in Room.
    destruct (party_placed w (counted w s M) _ _ P) as (Range & _ & Some_left).
    pose proof (sum_term _ (fun j => travelling (member (s T)) (parties w j)) _ Range) as Spare.
    cbn in Spare, Place. rewrite P in Spare. cbn in Spare. rewrite Place, Tip in Spare.
    enough (sum (order given) (fun v =>
      if member (s T) v then 1 else 0) <= sum (order given) (standing (member (s T)) w)) by lia.
    apply sum_le. intros v _. unfold standing. destruct (member (s T) v) eqn:In; auto.
    destruct (occupant_of T v) as (n & -> & _); [auto using alive_present, open_alive|cbn; lia].
  Qed.

  Lemma foresight_is_a_turn i p : parties w i = Some p ->
    exists s', takes_turn i s s' /\ lands (place p) (foresee w p) s' (tasks s' i) /\
      forall v, fits s' v (update (occupant w) (place p) (new_node (foresee w p)) v).
  Proof.
    intros P. destruct (task_of _ _ P) as [Place E]. destruct (party_placed w (counted w s M) _ _ P) as (_ & L & R).
    assert (Real : realises (place p) s (tasks s i) (foresee w p)).
    { unfold World.foresee, situation_of. destruct (robots p); [lia|]. rewrite <- (fan_linked _ L), Place.
      apply step_realises; eauto using all_ready, party_has_room; [apply M|].
      rewrite <- Place, heft_in_graph, fan_linked; [reflexivity|auto|now apply linked_spec]. }
    destruct (realises_turn _ _ _ _ Real s i I) as (s' & ? & ? & ? & Others); auto.
    exists s'. splits; auto. intros v. cases; auto. apply Others, M; auto.
  Qed.

  Lemma lands_uses_ports p r (f : Forest) task : linked (place p) = true -> lands (place p) r f task -> uses_ports p r.
  Proof.
    unfold lands. intros L Lands out ? Act. rewrite Act in Lands. destruct (new_party r); [lia|].
    now destruct Lands as (q & []%link_linked & _).
  Qed.

  Lemma turn_is_mirrored i : exists s', takes_turn i s s' /\ mirrors (turn algorithm given w i) s' /\
    forall p, parties w i = Some p -> outcome_of w p <> NoSuchPort /\
      (outcome_of w p = Waited -> held_up s' (tasks s' i)).
  Proof.
    pose proof (turn_keeps_counted w i (counted w s M)) as Count. destruct (parties w i) as [p|] eqn:P.
    2: { exists s. unfold turn. pose proof (parties_perform w s M i) as Idles. rewrite P in *.
         splits; [apply turn_stalls; now left|auto|easy]. }
    destruct (foresight_is_a_turn _ _ P) as (s' & Turn & Lands & Fit). exists s'. split; auto.
    destruct (party_placed w (counted w s M) _ _ P) as (_ & L & _).
    pose proof (lands_uses_ports _ _ _ _ L Lands) as Ports.
    assert (Others : forall j, j <> i -> performs (parties w j) (tasks s' j)).
    { intros j N. rewrite (turn_spares_others _ _ _ _ Turn N). apply M. }
    pose proof (turn_keeps_invariant _ _ _ Turn I) as I'. unfold lands in Lands.
    enough (mirrors (turn algorithm given w i) s' /\ outcome_of w p <> NoSuchPort /\
      (outcome_of w p = Waited -> held_up s' (tasks s' i))) by (split; [|intros ? [= <-]]; tauto).
    destruct (turn_cases w i p P) as [Some_left Act Me Node| |o]; [|easy|].
    - rewrite Act, Me in Lands. destruct (new_party _); [lia|]. destruct Lands as (? & ? & ?).
      splits; try easy. constructor; auto.
      + intros v. specialize (Fit v). rewrite Node in Fit. now cases.
      + intros j. destruct (Nat.eq_dec j i) as [->|]; auto. now rewrite P.
    - splits; try easy. constructor; auto. intros j. cbn. unfold update. destruct (Nat.eqb_spec j i) as [->|]; auto.
      unfold successor. destruct (new_party (foresee w p)), (action (foresee w p)); cbn; auto;
        [|now destruct Lands as (? & ? & ?)].
      destruct Lands as (q & [_ ->]%link_linked & ?); auto.
  Qed.
End Simulation.
