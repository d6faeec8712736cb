(** Whoever waits has somebody to wait for, and down a chain of waits the prey gets smaller. *)

From Disperse.Linear.Proof Require Export Turns.

Section Blocking.
  Context `{Arena}.

  Definition guest_in task := match task with
    | Explorer _ (Holding _ _ | Withdrawing _ _) => None
    | Explorer m _ | Collector m false _ _ _ => Some (host m)
    | Rider T _ _ _ => Some T
    | _ => None
    end.

  Definition blocked_by task other := match task with
    | Explorer m (Holding _ _) => keeps other = Some (host m)
    | Collector m b _ _ _ => guest_in other = Some (prey m b)
    | _ => False
    end.

  Definition gives_to task := match task with Explorer m _ => own m | Collector m b _ _ _ => heir m b | _ => 0 end.

  Definition works_for task := match task with
    | Idle => None
    | Grower T _ _ _ | Rider T _ _ _ => Some T
    | Explorer _ _ | Collector _ _ _ _ _ => Some (gives_to task)
    end.

  Definition precedes (f : Forest) T U := smaller (mass (f T)) T (mass (f U)) U.

  Lemma prey_precedes_heir f task V : knows f task -> takes task = Some V -> precedes f V (gives_to task).
  Proof.
    unfold precedes. destruct task as [| |m []|m b k x stage|]; intros K [= <-]; cbn in K |- *.
    1, 2: destruct K as (_ & _ & (_ & -> & _) & _ & (-> & ? & _) & _); auto.
    now destruct K as (_ & -> & _ & ? & _).
  Qed.

  Lemma blocked_takes task other : blocked_by task other -> exists V, takes task = Some V.
  Proof. destruct task as [| |m []| |]; cbn; eauto; easy. Qed.

  Variable s : State.
  Hypothesis I : Invariant s.

  Lemma present_not_gone T x : present (s T) x -> fate (s T) <> Gone.
  Proof. intros [In L] G. now rewrite (gone_lifted _ (all_sound s I T) x G In) in L. Qed.

  Lemma employer_is_there i T : works_for (tasks s i) = Some T -> fate (s T) <> Gone.
  Proof.
    pose proof (all_know s I i) as K. pose proof (own_pins _ _ (all_covered s I i)) as Pins.
    pose proof (all_sound s I T) as OK.
    assert (Home : forall k x, awaits_return (s T) k x -> fate (s T) <> Gone).
    { intros k x (_ & _ & _ & Untoured & _). apply (present_not_gone T (tip (s T))).
      auto using unvisited_present, tip_member, shaped. }
    assert (head_of (s T) = Open -> fate (s T) <> Gone) by (intros ->%open_alive; easy).
    destruct (tasks s i) as [|? ? ? []|m []|m [] ? ? ?|? ? ? []]; intros [= <-]; cbn in K; unpack;
      eauto using present_not_gone, pinned_present.
  Qed.

  Lemma blocker_has_smaller_prey i j T U : blocked_by (tasks s i) (tasks s j) ->
    takes (tasks s i) = Some T -> takes (tasks s j) = Some U -> precedes s U T.
  Proof.
    intros B Ti Tj. replace T with (gives_to (tasks s j)); [apply prey_precedes_heir; auto; apply I|].
    pose proof (one_collector s I i j T Ti) as One.
    destruct (tasks s i) as [| |m []|m b ? ? ?|] eqn:Ei; try easy;
      destruct (tasks s j) as [| |m' []|m' [] ? ? ?|] eqn:Ej; try easy; cbn in *; try congruence.
    rewrite One in Ei; congruence.
  Qed.

  Lemma pin_holder_is_guest task T x : 0 < holds task T (Pin x) ->
    guest_in task = Some T \/ takes task = Some T /\ exists m stage, task = Explorer m stage.
  Proof.
    destruct task as [| |m []|m [] ? ? ?|U ? ? []]; cbn; try lia;
      (match goal with |- context [T =? ?U] => destruct (Nat.eqb_spec T U) as [->|] end); eauto; lia.
  Qed.

  Lemma blocker_exists i : held_up s (tasks s i) -> exists j, blocked_by (tasks s i) (tasks s j).
  Proof.
    intros Held. destruct (tasks s i) as [| |m []|m b k x stage|] eqn:E; try easy; [now apply keeper_exists|].
    destruct (holder_exists s I (prey m b) (Pin x)) as [j [|(Takes & ? & ? & Ej)]%pin_holder_is_guest];
      [now destruct stage|now exists j|].
    rewrite (one_collector s I j i _ Takes) in Ej; [congruence|now rewrite E].
  Qed.
End Blocking.
