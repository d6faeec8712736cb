(** The procedures of Collapse.v follow the rules of a collector. *)

From Disperse.Linear.Proof Require Export Procedures.

Section Collecting.
  Context `{Arena}.
  Variables (by_volume : bool) (m : Meeting) (inward : bool) (k : nat).
  Let rules := linear by_volume.
  Local Notation V := (prey m inward).
  Local Notation errand := (errand_of m inward k).
  Local Notation task := (Collector m inward k).

  Lemma toured_is_prey f x stage ph : knows f (task x stage) -> toured errand (mind m ph) = victim V (mass (f V)).
  Proof. intros (_ & -> & _ & _ & Own & _). destruct inward; [easy|]. now destruct Own as [-> _]. Qed.

  Lemma sweep_realises f x ph n e a b notes : Ready f (task x Sweeping) -> shows V (f V) x n ->
    realises x f (task x Sweeping) (sweep errand (visit (mind m ph) n (on x e a b) notes)).
  Proof.
    intros [OK D ([Met _] & _ & _ & _ & _ & Laid & A & _) _] S. pose proof (shows_fits _ _ _ _ S) as F.
    destruct S as [c fe P _]. unfold sweep. cbn [node pins collapse].
    destruct (Nat.ltb_spec 0 (pins_at (f V) x)); [apply by_waiting; auto; constructor|].
    assert (Lifted : forall t : Tree, lifted t x = true -> fits (update f V t) x None).
    { intros t L U Q. pose proof (D U V x). cases; [destruct Q; congruence|tauto]. }
    specialize (Laid x). destruct (way_at (f V) x) as [[p []]|]; [| |specialize (Laid A); lia];
      destruct Laid as (_ & _ & Leads).
    - destruct Leads as [-> Port]. cbn in Port. subst p.
      assert (R := rule_swept f m inward k ltac:(lia)).
      destruct inward; (eapply by_moving; [exact R| |constructor|apply Lifted, update_same]); [apply link_back|];
        exact Met.
    - destruct Leads as (y & q & E & Y).
      eapply by_moving; [eapply rule_sweep; eauto; lia|apply E|constructor|apply Lifted, update_same].
  Qed.

  Lemma collect_realises f x ph n e a b notes : Ready f (task x Leaving) -> shows V (f V) x n ->
    realises x f (task x Leaving) (collect errand (visit (mind m ph) n (on x e a b) notes)).
  Proof.
    intros [OK D _ _] S. pose proof (shows_fits _ _ _ _ S) as F. unfold collect. cbn [node].
    assert (Fields : pins n = pins_at (f V) x /\ parent n = uplink (f V) x /\ collapse n = way_at (f V) x /\
      present (f V) x)
      by now destruct S.
    destruct Fields as (-> & -> & -> & P).
    destruct (Nat.ltb_spec 0 (pins_at (f V) x)); [apply by_waiting; auto; constructor|].
    destruct (uplink (f V) x) as [q|] eqn:U.
    - destruct (parent_edge _ _ _ (OK V) (proj1 P) U) as (z & p & E & L). destruct (way_at (f V) x) eqn:W.
      + eapply by_moving; [eapply rule_pass; eauto; congruence|exact L|constructor|now apply visits_are_unseen].
      + eapply by_moving; [eapply rule_collect; eauto; lia|exact L|constructor|].
        intros T Q. pose proof (D T V x). cases; [|tauto]. destruct Q as [_ Q]. cbn in Q. now rewrite update_same in Q.
    - think rule_toured as Now; auto. apply sweep_realises; auto. rewrite update_same. destruct S. compare_fields.
  Qed.

  (** [p] is the next port in order, if the node has one left. *)
  Lemma choose_realises f x last p (done : bool) ph n e a b notes : Ready f (task x (Choosing last)) ->
    shows V (f V) x n ->
    (if done then forall r, r < fan x -> uplink (f V) x <> Some r -> S (slot (f V) x r) < visits (f V) x
     else p < fan x /\ uplink (f V) x <> Some p /\ visits (f V) x = S (slot (f V) x p)) ->
    let v := visit (mind m ph) n (on x e a b) notes in
    realises x f (task x (Choosing last)) (if done then collect errand v else probe p errand v).
  Proof.
    intros [OK _ _ _] S Next. destruct done; cbn zeta.
    - think rule_no_more_ports as Now; [|now apply collect_realises].
      intros r y q E. apply Next; [apply E|]. eauto using child_port_not_uplink, shaped.
    - eapply by_moving; [apply rule_probe with (p := p); tauto|now apply link_across|now constructor|eapply shows_fits,
        S].
  Qed.

  Lemma come_back_realises f x r n a b : Ready f (task x (Choosing (Some r))) -> shows V (f V) x n ->
    realises x f (task x (Choosing (Some r)))
      (come_back errand (visit (mind m (Tour errand Back)) n (on x (Some r) a b) [])).
  Proof.
    intros Now S. eapply choose_realises; auto.
    destruct Now as [OK _ (_ & _ & _ & _ & _ & (_ & _ & M) & -> & R & Up) _].
    pose proof (uplink_is_port _ (shaped _ (OK V)) _ M) as Port. destruct S as [c fe _ _]. cbn. unfold slot.
    pose proof (next_lt _ _ R). pose proof (offset_next _ _ _ Port R). destruct (uplink (f V) x) as [q|].
    - pose proof (fun p => offset_before_parent (fan x) q p (proj2 Port)) as Before.
      pose proof (offset_parent _ _ (proj2 Port)).
      assert (r <> q) by congruence. pose proof (Before r). destruct (Nat.eqb_spec (cyclic_next (fan x) r) q) as [E|E].
      + intros p ? ?. assert (p <> q) by congruence. specialize (Before p). rewrite E in *. lia.
      + splits; (congruence || lia).
    - pose proof (next_wraps _ _ R). cbn in *. destruct (Nat.eqb_spec (cyclic_next (fan x) r) 0); intros; splits;
        (easy || lia).
  Qed.

  Lemma enter_realises f x ph n e a b notes : Ready f (task x Entering) ->
    shows V (f V) x (if doomed n then n else doom (mass (f V)) n) ->
    realises x f (task x Entering) (enter rules errand (visit (mind m ph) n (on x e a b) notes)).
  Proof.
    intros [OK _ K _] S. unfold enter. cbv zeta.
    set (v := if doomed _ then _ else _) at 1.
    assert (exists n' notes', v = visit (mind m ph) n' (on x e a b) notes' /\ shows V (f V) x n')
      as (n' & notes' & E & S').
    { subst v. cbn [note node me]. rewrite (toured_is_prey _ _ _ _ K).
      destruct (doomed n); do 2 eexists; (split; [reflexivity|exact S]). }
    fold v. rewrite E. clear v E S. pose proof (shows_fits _ _ _ _ S') as F. unfold has_guest_below.
    cbn [has rules linear negb andb node].
    replace (pins n') with (pins_at (f V) x) by now destruct S'.
    destruct (Nat.ltb_spec 0 (pins_at (f V) x)); [apply by_waiting; auto; constructor|].
    think rule_enter as Now; [lia|]. destruct S' as [c fe P Aim].
    eapply choose_realises; auto; rewrite update_same; [compare_fields|].
    pose proof (uplink_is_port _ (shaped _ (OK V)) _ (proj1 P)) as Port.
    destruct (offset_first _ _ Port) as [First Zero].
    cbn. rewrite update_same. change (first_child _ _) with (first_after (fan x) (uplink (f V) x)). unfold slot.
    destruct (same_port_spec (uplink (f V) x) (Some (first_after (fan x) (uplink (f V) x)))) as [U|U]; [|splits; auto].
    intros r R N. pose proof (slot_parent _ (shaped _ (OK V)) _ _ (proj1 P) U) as Last. unfold slot in Last.
    destruct N. rewrite U. f_equal. lia.
  Qed.

  (** A party that collapses into its host has yet to write the doom of its tip. *)
  Lemma rise_undoomed_realises f x way ph n e a b notes : Ready f (task x (Rising way)) -> collapse n = None ->
    shows V (condemn x (f V)) x (doom (mass (f V)) n) ->
    realises x f (task x (Rising way)) (rise rules errand (Some way) (visit (mind m ph) n (on x e a b) notes)).
  Proof.
    intros [OK _ K _] Fresh S.
    assert (S' : shows V (lay x way (condemn x (f V))) x (set_collapse (Some way) (doom (mass (f V)) n)))
      by (destruct S; compare_fields).
    clear S. unfold rise. cbn [node]. rewrite Fresh. cbn [note write me node here noted parent set_collapse doom].
    rewrite (toured_is_prey _ _ _ _ K). cbn [victim_size].
    destruct (shows_parent _ _ _ _ S') as [M Up]. cbn in M, Up.
    rewrite Up at 1. destruct (uplink (f V) x) as [q|] eqn:U.
    - destruct (parent_edge _ _ _ (OK V) M U) as (z & p & E & L).
      eapply by_moving; [eapply rule_rise, E|exact L|constructor|]. apply (shows_fits _ V). now rewrite update_same.
    - think rule_root as Now; auto. destruct errand eqn:E at 2; apply enter_realises; auto; now rewrite update_same.
  Qed.

  Lemma rise_realises f x way ph n e a b notes : Ready f (task x (Rising way)) -> shows V (f V) x n ->
    realises x f (task x (Rising way)) (rise rules errand (Some way) (visit (mind m ph) n (on x e a b) notes)).
  Proof.
    intros Now []. apply rise_undoomed_realises; [auto| |compare_fields].
    destruct Now as [_ _ (_ & _ & _ & _ & _ & K) _]. exact (rising_unlaid _ _ _ _ _ K).
  Qed.

  Lemma probe_realises f x p y q found a b : Ready f (task x (Probing p)) -> link x p y q -> fits f y found ->
    realises y f (task x (Probing p)) (step rules (mind m (Tour errand Probe)) found (on y (Some q) a b)).
  Proof.
    intros [OK D K _] L F. pose proof K as (_ & _ & _ & _ & _ & Probes). pose proof Probes as ((_ & _ & M) & _).
    assert (There : edge (f V) x p y q -> present (f V) y).
    { intros E. apply unvisited_present; [auto|apply E|eauto using probed_child_unvisited]. }
    pose proof (probe_tells _ V _ _ _ _ _ D F L M There) as Tells. unfold step. cbn [stranded relies_on phase mind].
    destruct found as [n|]; [unfold act, tour, is_child_in; cbn [me phase mind]; rewrite (toured_is_prey _ _ _ _ K);
      cbn in Tells; cbn [node came_by here entry victim_label]; destruct (_ && _)|];
      try (eapply by_moving; [apply rule_bounce, Tells|apply link_back, L|constructor|now apply visits_are_unseen]).
    destruct Tells as (E & ? & [= <-] & [c fe P Aim]). think rule_child as Now; eauto. apply enter_realises; auto.
    rewrite update_same. cbn [doomed]. unfold shown. destruct (doomed_at (f V) y); compare_fields.
  Qed.
End Collecting.
