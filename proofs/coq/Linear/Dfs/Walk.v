(** Depth-first search as a walk with a stack, and how long it can last while some node is unseen.

    Each port of a seen node, other than the one to its parent, is worth two moves: out and back. The
    invariant says that the moves made and the moves still owed to the stack add up to that. *)

From Coq Require Import Lia.
From Disperse.Linear.Dfs Require Export Setting Sums.

(** A node on the stack, with the port to its parent and the port that is being tried. *)
Record Frame := frame { at_node : nat; up : option port; via : port }.

(** The party is crossing the edge behind the top frame's [via], outward or back. *)
Record Walk := walk { seen : nat -> bool; top : Frame; below : list Frame; outward : bool }.

Section Walk.
  Variable g : Graph.
  Hypothesis formed : well_formed g.
  Hypothesis joined : connected g.

  (** * The moves *)

  Definition far_end f := follow g (at_node f) (via f).

  Definition set_out source := walk (update (fun _ => false) source true) (frame source None 0) [] true.

  Definition turn_back s := walk (seen s) (top s) (below s) false.

  (** A new node is treated as if the party had come back to it from its parent. This takes no time. *)
  Definition discover s :=
    let (v, q) := far_end (top s) in walk (update (seen s) v true) (frame v (Some q) q) (top s :: below s) false.

  Definition go_on s :=
    let f := top s in
    let p := cyclic_next (deg g (at_node f)) (via f) in
    if same_port (up f) (Some p) then walk (seen s) (hd f (below s)) (tl (below s)) false
    else walk (seen s) (frame (at_node f) (up f) p) (below s) true.

  (** * The invariant *)

  Definition untried f p :=
    match up f with
    | None => via f < p
    | Some q => via f < p < q \/ q <= via f /\ (via f < p \/ p < q)
    end.

  Definition untried_count f :=
    match up f with
    | None => deg g (at_node f) - S (via f)
    | Some q => if via f <? q then q - S (via f) else deg g (at_node f) - S (via f) + q
    end.

  Fixpoint owed frames := match frames with [] => 0 | f :: rest => 2 * untried_count f + 1 + owed rest end.

  Fixpoint linked (seen : nat -> bool) f rest :=
    at_node f < order g /\ via f < deg g (at_node f) /\ seen (at_node f) = true /\
    match up f, rest with
    | None, [] => True
    | Some q, h :: rest =>
        q < deg g (at_node f) /\ follow g (at_node f) q = (at_node h, via h) /\ linked seen h rest
    | _, _ => False
    end.

  Definition count s := total (order g) (seen s) (fun _ => 1).
  Definition ports_seen s := total (order g) (seen s) (deg g).

  Record after_moves t s : Prop := {
    stack_is_linked : linked (seen s) (top s) (below s);
    no_port_is_skipped : forall u p, u < order g -> p < deg g u -> seen s u = true ->
      seen s (fst (follow g u p)) = true \/
      Exists (fun f => at_node f = u /\ untried f p) (top s :: below s) \/
      outward s = true /\ at_node (top s) = u /\ via (top s) = p;
    moves_add_up : t + owed (top s :: below s) + 2 * count s = 2 * ports_seen s + if outward s then 2 else 3 }.

  Lemma linked_top seen f rest :
    linked seen f rest -> at_node f < order g /\ via f < deg g (at_node f) /\ seen (at_node f) = true.
  Proof. destruct rest; cbn; tauto. Qed.

  Lemma update_keeps (seen : nat -> bool) v u : seen u = true -> update seen v true u = true.
  Proof. unfold update. now destruct (u =? v). Qed.

  Lemma update_sets (seen : nat -> bool) v : update seen v true v = true.
  Proof. unfold update. now rewrite Nat.eqb_refl. Qed.

  Lemma linked_update seen v rest : forall f, linked seen f rest -> linked (update seen v true) f rest.
  Proof. induction rest; intros f; cbn; destruct (up f); intuition auto using update_keeps. Qed.

  Lemma far_end_leads_back t s v q : after_moves t s -> far_end (top s) = (v, q) ->
    v < order g /\ q < deg g v /\ follow g v q = (at_node (top s), via (top s)).
  Proof. intros [(? & ? & _)%linked_top _ _]. now apply formed. Qed.

  (** * Connectivity *)

  Lemma has_a_port u v : u < order g -> v < order g -> u <> v -> 0 < deg g u.
  Proof. intros U V. destruct (joined u v U V) as [| ? ? (p & ? & _)]; lia. Qed.

  Lemma closed_is_everything inside u v :
    closed g inside -> u < order g -> v < order g -> inside u = true -> inside v = true.
  Proof.
    intros shut U V. induction (joined u v U V) as [| u ? v (p & P & <-) _ IH]; [easy |]. intros I.
    apply IH; auto. destruct (follow g u p) eqn:E. now apply formed in E.
  Qed.

  (** The party comes back through the root's last port only when it has seen the whole graph. *)
  Lemma root_has_a_port_left t s : after_moves t s -> count s < order g -> outward s = false -> below s = [] ->
    S (via (top s)) < deg g (at_node (top s)).
  Proof.
    intros [link skips _] room back root. rewrite root in *. destruct link as (U & _ & I & link).
    apply Nat.nle_gt. intros last. enough (count s = order g * 1) by lia.
    rewrite <- sum_const. apply sum_ext. intros v V. rewrite (closed_is_everything (seen s) _ v) with (2 := U); auto.
    intros u p ? ? ?. destruct (skips u p) as [| [[[<- later] | []%Exists_nil]%Exists_cons | [? _]]]; try congruence.
    unfold untried in later. destruct (up (top s)); [easy | lia].
  Qed.

  (** * Each move keeps the invariant *)

  Lemma set_out_is_a_move source : source < order g -> 0 < deg g source -> after_moves 1 (set_out source).
  Proof.
    intros inside port. split.
    - cbn. auto using update_sets.
    - intros u p _ _. cbn. unfold update at 1. destruct (Nat.eqb_spec u source) as [-> |]; [intros _ | easy].
      right. destruct p; [now right | left; left; cbn; lia].
    - unfold count, ports_seen. cbn [set_out seen]. rewrite !total_update, !total_none by easy. cbn. lia.
  Qed.

  Lemma turn_back_is_a_move t s : after_moves t s -> outward s = true -> seen s (fst (far_end (top s))) = true ->
    after_moves (S t) (turn_back s).
  Proof.
    intros [link skips sum] out known. split; [easy | |].
    - intros u p ? ? ?. destruct (skips u p) as [| [| (_ & <- & <-)]]; auto.
    - rewrite out in sum. unfold count, ports_seen in *. cbn [turn_back seen top below outward]. lia.
  Qed.

  Lemma discover_counts t s :
    after_moves t s -> seen s (fst (far_end (top s))) = false -> count (discover s) = S (count s).
  Proof.
    intros moves. unfold discover. destruct (far_end (top s)) as [v q] eqn:E.
    apply total_update. now apply (far_end_leads_back t) in E.
  Qed.

  Lemma discover_takes_no_time t s : after_moves t s -> outward s = true -> seen s (fst (far_end (top s))) = false ->
    after_moves t (discover s).
  Proof.
    intros moves out. unfold discover. destruct (far_end (top s)) as [v q] eqn:E. cbn [fst]. intros fresh.
    destruct (far_end_leads_back _ _ _ _ moves E) as (V & Q & back). destruct moves as [link skips sum].
    split; cbn [seen top below outward].
    - cbn. auto 7 using update_sets, linked_update.
    - intros u p U P. unfold update at 1. destruct (Nat.eqb_spec u v) as [-> |]; intros known.
      + destruct (Nat.eq_dec p q) as [-> |].
        * left. rewrite back. apply update_keeps. now apply linked_top in link.
        * right. left. left. cbn. lia.
      + destruct (skips u p) as [| [| (_ & <- & <-)]]; auto using update_keeps.
        left. fold (far_end (top s)). rewrite E. apply update_sets.
    - rewrite out in sum. unfold count, ports_seen in *. cbn [seen]. rewrite !total_update by easy.
      cbn [owed] in *. unfold untried_count at 1. cbn [up via at_node]. rewrite Nat.ltb_irrefl. lia.
  Qed.

  (** The port after [via] is the parent's if none is untried, and otherwise the first untried one. *)
  Lemma next_port_in_turn f (d := deg g (at_node f)) (next := cyclic_next d (via f)) :
    via f < d -> match up f with Some q => q < d | None => S (via f) < d end ->
    if same_port (up f) (Some next) then untried_count f = 0 /\ forall p, p < d -> ~ untried f p
    else let f' := frame (at_node f) (up f) next in
      next < d /\ untried_count f = S (untried_count f') /\ forall p, p < d -> untried f p -> next = p \/ untried f' p.
  Proof.
    subst next d. unfold untried, untried_count, cyclic_next. destruct f as [u [q |] c]; cbn [up via at_node same_port];
      destruct (Nat.ltb_spec (S c) (deg g u));
      repeat match goal with
      | |- context [?a <? ?b] => destruct (Nat.ltb_spec a b)
      | |- context [?a =? ?b] => destruct (Nat.eqb_spec a b)
      end; repeat split; intros; lia.
  Qed.

  Lemma go_on_is_a_move t s : after_moves t s -> outward s = false -> count s < order g ->
    after_moves (S t) (go_on s).
  Proof.
    intros moves back room. pose proof (root_has_a_port_left t s moves room back) as spare.
    destruct moves as [link skips sum], s as [seen f rest out]. unfold go_on, count, ports_seen in *.
    cbn [Walk.seen top below outward owed] in *. subst out.
    destruct (linked_top _ _ _ link) as (_ & next%next_port_in_turn & _); cycle 1.
    { destruct rest; cbn in link; destruct (up f); tauto. }
    destruct (same_port (up f) _) eqn:last.
    - destruct next as [none_left all_tried], rest as [| h rest]; cbn in link; destruct (up f); try easy.
      split; unfold count, ports_seen; cbn [Walk.seen top below outward hd tl]; [tauto | | lia].
      intros u p U P S. destruct (skips u p U P S) as [| [[[<- later] |]%Exists_cons | [[=] _]]]; auto.
      now apply all_tried in later.
    - destruct next as (valid & one_less & others).
      split; unfold count, ports_seen; cbn [Walk.seen top below outward owed]; [destruct rest; cbn in *; tauto | | lia].
      intros u p U P S. destruct (skips u p U P S) as [| [[[<- later] |]%Exists_cons | [[=] _]]]; auto.
      destruct (others p P later); auto.
  Qed.

  (** * The bounds *)

  Lemma moves_are_few t s : after_moves t s -> count s < order g -> t + 2 * count s <= 2 * ports_seen s + 1.
  Proof.
    intros moves room. pose proof (root_has_a_port_left t s moves room) as spare. destruct moves as [link _ sum].
    destruct (outward s), (below s); cbn [owed] in sum; try lia.
    cbn in link. unfold untried_count in sum. specialize (spare eq_refl eq_refl). destruct (up (top s)); lia.
  Qed.

  Lemma moves_by_edges t s m : after_moves t s -> count s < order g -> has_edges g m -> t + 2 * order g < 4 * m + 2.
  Proof.
    intros moves room edges. pose proof (moves_are_few t s moves room).
    enough (ports_seen s + order g <= 2 * m + count s) by lia.
    rewrite <- edges. apply total_leaves_room. intros v V fresh. destruct moves as [(U & _ & I)%linked_top _ _].
    apply (has_a_port v _ V U). congruence.
  Qed.

  Lemma moves_by_degree t s : after_moves t s -> count s < order g -> t < 2 * S (count s) * max_degree g.
  Proof.
    intros moves room. pose proof (moves_are_few t s moves room).
    destruct moves as [(U%degree_le_max & ? & _)%linked_top _ _].
    enough (ports_seen s <= count s * max_degree g) by lia. apply total_le_most, degree_le_max.
  Qed.
End Walk.
