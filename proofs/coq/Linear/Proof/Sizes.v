(** The size that the abstract machine keeps for a tree is the greatest that an observer has counted. *)

From Disperse.Linear Require Export Safety.
From Disperse.Linear.Proof Require Export Start Evolution.

Section Sizes.
  Context `{Setting}.

  Definition over_labelled w T g :=
    sum (order given) (fun v => match occupant w v with Some n => if label n =? T then g v else 0 | None => 0 end).

  Section World.
    Variables (w : World) (s : State).
    Hypothesis M : mirrors w s.

    Lemma labelled_are_members T g : over_labelled w T g <= over_members (s T) g.
    Proof.
      unfold over_members. rewrite nodes_eq. cbn [sum]. etransitivity; [|apply Nat.le_add_l]. apply sum_le. intros v _.
      pose proof (nodes_fit w s M v) as F. destruct (occupant w v) as [n|]; [|lia].
      apply shows_present in F as [[F _] _].
      destruct (Nat.eqb_spec (label n) T) as [<-|]; [now rewrite F|lia].
    Qed.

    Lemma present_are_labelled T g : over_present (s T) g <= over_labelled w T g.
    Proof.
      assert (Each : forall v, (if member (s T) v then if lifted (s T) v then 0 else g v else 0) <=
        match occupant w v with Some n => if label n =? T then g v else 0 | None => 0 end).
      { intros v. destruct (member (s T) v) eqn:In, (lifted (s T) v) eqn:L; try lia.
        destruct (occupant_of w s M T v (conj In L)) as (n & -> & [_ ->]%shows_present). now rewrite Nat.eqb_refl. }
      unfold over_present, over_members. rewrite nodes_eq. cbn [sum].
      rewrite Each, (free_outside w (counted w s M)) by auto. now apply sum_le.
    Qed.

    Lemma living_are_labelled T g : fate (s T) = Alive -> over_members (s T) g <= over_labelled w T g.
    Proof.
      intros A. rewrite <- present_are_labelled. apply sum_le. intros v _.
      now destruct (alive_untouched _ (all_sound s (invariant w s M) T) v A) as (_ & _ & _ & ->).
    Qed.

    Lemma true_size_is_heft T : true_size algorithm given w T = over_labelled w T heft.
    Proof. apply sum_ext. intros v V. now rewrite heft_in_graph. Qed.

    Lemma mass_is_heft T : mass (s T) = over_members (s T) heft.
    Proof. apply mass_is_true, M. Qed.

    Lemma true_size_vs_mass T : true_size algorithm given w T <= mass (s T) /\
      (fate (s T) = Alive -> mass (s T) <= true_size algorithm given w T).
    Proof. rewrite true_size_is_heft, mass_is_heft. auto using labelled_are_members, living_are_labelled. Qed.
  End World.

  Definition knows_peaks schedule t (s : State) := forall T,
    peak_size algorithm given schedule T t <= mass (s T) /\
    (fate (s T) <> Gone -> mass (s T) <= peak_size algorithm given schedule T t).

  Lemma run_is_mirrored schedule t : exists s, mirrors (run algorithm given schedule t) s /\ knows_peaks schedule t s.
  Proof.
    induction t as [|t (s & M & Peaks)].
    - exists first_state. split; [apply initial_is_mirrored|]. intros T. cbn [peak_size run]. rewrite Nat.max_0_r.
      destruct (true_size_vs_mass _ _ initial_is_mirrored T) as [? Lives]. split; auto.
      intros N. apply Lives. cbn in *. now destruct (first_forest_spec T).
    - destruct (turn_is_mirrored _ _ M (schedule t)) as (s' & Turn & M' & _). exists s'. split; auto. intros T.
      pose proof (turn_evolves _ _ _ T Turn (invariant _ _ M)) as Ev.
      pose proof (evolves_over_members _ _ heft Ev) as Grows.
      rewrite <- (mass_is_heft _ _ M), <- (mass_is_heft _ _ M') in Grows.
      destruct (Peaks T) as [? Exact], (true_size_vs_mass _ _ M' T) as [? Lives]. cbn [peak_size run]. split; [lia|].
      intros N.
      destruct (turn_grows_the_living _ _ _ T Turn (invariant _ _ M)) as [Same|A%Lives]; [|lia].
      enough (mass (s' T) = mass (s T)) by (specialize (Exact (fun G => N (stays_gone _ _ Ev G))); lia).
      rewrite (mass_is_heft _ _ M), (mass_is_heft _ _ M'). unfold over_members. now rewrite Same.
  Qed.
End Sizes.
