(** What any step does with robots, whatever the memories: it loses none, leaves parked ones only where a
    party will come for them, and sets [ferry] only to come back. *)

From Disperse.Linear.Proof Require Export Basics.

Definition occupied (found : option Settled) := if found then 1 else 0.
Definition ferried (found : option Settled) := match found with Some n => ferry n | None => false end.

(** The node shows that somebody is due on it. *)
Definition expects (found : option Settled) := match found with
  | Some n => ferry n = true \/ doomed n = true \/ locked n = true \/ head n = Blocked
  | None => False
  end.

Definition is_reach ph := match ph with Reach _ => true | _ => false end.
Definition is_fetch ph := match ph with Fetch _ => true | _ => false end.

Record fair_exchange ph found (e : option nat) robots parked (r : Reply) : Prop := {
  none_lost : new_party r + new_parked r + occupied (new_node r) = robots + parked + occupied found;
  parked_expect : (0 < parked -> expects found) -> 0 < new_parked r \/ action r = Park -> expects (new_node r);
  ferry_set : ferried (new_node r) = true -> ferried found = true /\ is_fetch ph = false \/
    is_reach (phase (new_leader r)) = true /\ 0 < new_party r /\ exists p, action r = Move p;
  reach_returns q : is_reach ph = true -> e = Some q ->
    is_fetch (phase (new_leader r)) = true /\ 0 < new_party r /\ action r = Move q }.

Section Exchange.
  Variables (by_volume : bool) (ports : Ports).
  Let rules := linear by_volume.

  (** A procedure that does not touch [ferry] ends a step fairly, if what came before it was fair. *)
  Local Notation ends_fairly proc := (forall ph found e robots parked me n a b notes,
    is_reach ph = false -> is_fetch ph = false -> ferried found = ferry n ->
    S a + b + 1 = robots + parked + occupied found -> ((0 < parked -> expects found) -> 0 < b -> expects (Some n)) ->
    fair_exchange ph found e robots parked (proc (visit me n (situation ports e (S a) b) notes))).

  Local Ltac plainly := constructor; cbn in *; [lia|intuition (discriminate || lia)|intuition congruence|congruence].

  Lemma sweep_fairly errand : ends_fairly (sweep errand).
  Proof.
    intros **. unfold sweep. cbn [node]. destruct (0 <? _); [plainly|].
    destruct (collapse n) as [[? []]|], errand; plainly.
  Qed.

  Lemma collect_fairly errand : ends_fairly (collect errand).
  Proof.
    intros **. unfold collect. cbn [node]. destruct (0 <? _); [plainly|].
    destruct (parent n); [destruct (collapse n); plainly|now apply sweep_fairly].
  Qed.

  Lemma enter_fairly errand : ends_fairly (enter rules errand).
  Proof.
    intros **. unfold enter. cbn [node note]. destruct (doomed n); (destruct (has_guest_below _ _); [plainly|]);
      (destruct (same_port _ _); [apply collect_fairly; cbn; auto|plainly]).
  Qed.

  Lemma rise_fairly errand way : ends_fairly (rise rules errand way).
  Proof.
    intros **. unfold rise. cbn [node].
    destruct (collapse n); (destruct (parent _); [plainly|]); destruct errand; apply enter_fairly; cbn; auto.
  Qed.

  Lemma hold_fairly prey j : ends_fairly (withdraw rules prey j) /\ ends_fairly (hold rules prey j).
  Proof.
    assert (W : ends_fairly (withdraw rules prey j)).
    { intros **. unfold withdraw. destruct (way_home _ _ _); [now apply rise_fairly|]. cbn.
      destruct (parent n); plainly. }
    split; auto. intros **. unfold hold. cbn [node]. destruct (head n) eqn:Head; [plainly..|now apply W].
  Qed.

  Lemma go_up_fairly host j found' : ends_fairly (go_up rules host j found').
  Proof. intros **. unfold go_up. destruct (way_home _ _ _); [|destruct (parent _)]; plainly. Qed.

  Lemma go_down_fairly host j : ends_fairly (go_down rules host j).
  Proof.
    intros **. unfold go_down. destruct (finding _ _); [now apply go_up_fairly|]. cbn [node].
    destruct (head n) eqn:Head; [plainly|apply hold_fairly; cbn; auto..].
  Qed.

  Lemma ride_fairly ph found e robots parked me n a b notes :
    is_reach ph = false -> (ferry n = true -> ferried found = true /\ is_fetch ph = false) ->
    S a + b + 1 = robots + parked + occupied found -> ((0 < parked -> expects found) -> 0 < b -> expects (Some n)) ->
    fair_exchange ph found e robots parked (ride rules (visit me n (situation ports e (S a) b) notes)).
  Proof.
    intros. unfold ride. cbn [node]. destruct (doomed n) eqn:D; [plainly|]. destruct (head n) eqn:Head; [|plainly..].
    destruct (ferry n) eqn:Ferry; [plainly|]. constructor; cbn in *; [lia|auto|eauto using Nat.lt_0_succ|congruence].
  Qed.

  Lemma step_exchanges_fairly me found e a b : stranded me found = false ->
    fair_exchange (phase me) found e (S a) b (step rules me found (situation ports e (S a) b)).
  Proof.
    intros Inside. unfold step. rewrite Inside. destruct me as [T k ph], found as [n|]; cbn [phase].
    - unfold act. cbn [me phase]. destruct ph as [| | | | | | | | | | |errand []| | | | |[]];
        try solve [apply go_up_fairly; auto|apply hold_fairly; auto|apply rise_fairly; auto|apply enter_fairly; auto
                  |apply collect_fairly; auto|apply sweep_fairly; auto|apply ride_fairly; auto|destruct e; plainly].
      + destruct (_ =? _), e; plainly.
      + unfold scout. cbn [came_by here entry]. destruct e; [|plainly].
        destruct (finding _ _); [plainly|now apply go_down_fairly].
      + destruct (_ && _); [destruct e; plainly|now apply go_down_fairly].
      + unfold come_home. destruct (shows_lock _ _); [|destruct found]; try (destruct e; plainly).
        apply (rise_fairly _ _ _ _ _ _ _ _ _ (a + b) 0); cbn; auto; lia.
      + unfold tour. destruct (is_child_in _ _); [now apply enter_fairly|destruct e; plainly].
      + unfold tour, come_back. cbn [came_by here entry]. destruct e; [|plainly].
        destruct (_ =? _); [now apply collect_fairly|plainly].
      + unfold rejoin, shows_lock. cbn [has rules linear negb andb node]. destruct (locked n) eqn:Lock; plainly.
      + unfold reach. destruct (_ && _), e; constructor; cbn; auto; intuition (congruence || lia).
      + apply (ride_fairly _ _ _ _ _ _ _ (a + b) 0); cbn; auto; (easy || lia).
    - destruct ph; try discriminate Inside; try (destruct e; plainly).
      + unfold settle. destruct (_ =? _); plainly.
      + destruct e; constructor; cbn; auto; intuition (congruence || lia).
  Qed.
End Exchange.
