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

  Lemma somebody_can_act : (forall i, stalled s i) -> forall i, tasks s i = Idle.
  Proof.
    intros All. assert (None : forall k T i, takes (tasks s i) = Some T -> mass (s T) <> k).
    { induction k as [k Lighter] using lt_wf_ind. induction T as [T Earlier] using lt_wf_ind. intros i Ti <-.
      destruct (All i) as [E|[j B]%blocker_exists]; [now rewrite E in Ti|].
      destruct (All j) as [E|[? [U Tj]%blocked_takes]%blocker_exists].
      - rewrite E in B. now destruct (tasks s i) as [| |? []| |].
      - destruct (blocker_has_smaller_prey _ _ _ _ B Ti Tj) as [L|[E L]];
          [now apply (Lighter _ L U j)|now apply (Earlier _ L j)]. }
    intros i. destruct (All i) as [|[? [T Ti]%blocked_takes]%blocker_exists]; auto.
    now destruct (None _ _ _ Ti eq_refl).
  Qed.
End Blocking.
