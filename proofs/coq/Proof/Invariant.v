(** The inductive invariant: what each activity promises about the traversal and its partner. *)

From Disperse.Proof Require Export States.

Definition promise s i (a : activity) : Prop :=
  match a with
  | Growing => 0 < spare s i /\ locked s i = false
  | Resting => True
  | Exploring j _ => 0 < spare s i /\ j <> i /\ phase s j <> Gone
  | Returning j => 0 < spare s i /\ j <> i /\ phase s j <> Gone /\ (larger s j i \/ doomed s j)
  | Informing j | Awaiting j => 0 < spare s i /\ j <> i /\ locked s j = true /\ larger s i j
  | Dismantling j =>
      0 < spare s i /\ j <> i /\ locked s j = true /\ larger s i j /\ phase s j = Resting
  | Joining j => locked s i = false /\ j <> i /\ phase s j <> Gone /\ larger s j i
  | Homing => 0 < spare s i
  | Gone => size s i = 0 /\ spare s i = 0 /\ locked s i = false
  end.

Record invariant s : Prop := {
  promises : forall i, promise s i (phase s i);
  one_locker : forall a b j, holds_lock s a j -> holds_lock s b j -> a = b;
  some_locker : forall j, locked s j = true -> exists i, holds_lock s i j }.

Lemma promised s i a : invariant s -> phase s i = a -> promise s i a.
Proof. intros I <-. apply I. Qed.

(** Adds the promise of the activity that [H] states. *)
Ltac recall I H :=
  let P := fresh "P" in
  pose proof (promised _ _ _ I H) as P; cbn [promise] in P; decompose [and] P.

(** Splits a step into its rules, with the actor's promise at hand. *)
Ltac by_rule I Hstep :=
  match type of Hstep with step _ ?s ?i _ _ =>
    destruct Hstep; match goal with H : phase s i = _ |- _ => recall I H end
  end.

Lemma lock_facts s i j : invariant s -> holds_lock s i j -> locked s j = true /\ larger s i j.
Proof.
  intros I H. pose proof (promises s I i) as P. unfold holds_lock in H.
  destruct (phase s i); inversion H; subst; cbn in P; tauto.
Qed.

Lemma start_invariant sources : invariant (start sources).
Proof.
  split; intros i; unfold_fields; rewrite get_start; destruct (nth i sources 0) as [|[|n]] eqn:E; try easy.
  all: cbn; unfold_fields; rewrite get_start, E; cbn; auto with arith.
Qed.

Ltac conclude := use_known; repeat split; solve [trivial | congruence | lia | intuition (congruence || lia)].

Lemma actor_keeps_promise s i e s' : invariant s -> step larger s i e s' -> promise s' i (phase s' i).
Proof.
  intros I Hstep. by_rule I Hstep.
  all: match goal with |- promise ?t ?i ?a => remember a as now eqn:E end.
  all: revert E; look_back; use_known; intros ->; cbn [promise]; look_back; conclude.
Qed.

(** Only subsumption changes the activity of a traversal that is not acting. *)
Lemma bystander s i e s' x : step larger s i e s' -> x <> i ->
  phase s' x = phase s x \/ get s' x = gone.
Proof. intros Hstep Hx. destruct Hstep; look_back; auto. Qed.

(** What a step can do to the unsettled robots, the size and the lock of one that is not acting. *)
Lemma bystander_keeps s i e s' x : step larger s i e s' -> x <> i -> get s' x = gone \/
  size s' x = size s x /\ (spare s x <= spare s' x \/ phase s i = Dismantling x) /\
  (locked s' x = locked s x \/ locked s' x = true /\ has_stopped (phase s x) = true).
Proof. intros Hstep Hx. destruct Hstep; look_back; auto; right; repeat split; auto; lia. Qed.

(** What it can do to any traversal that it does not subsume. *)
Lemma survivor s i e s' h : invariant s -> step larger s i e s' -> phase s h <> Gone ->
  (forall g, ~ guest_of s g h) /\ (phase s i = Dismantling h \/ is_joining (phase s h) = true) \/
  phase s' h <> Gone /\ size s h <= size s' h /\
  (is_joining (phase s h) = true -> is_joining (phase s' h) = true) /\
  (locked s h = true -> locked s' h = true /\ size s' h = size s h /\
                        (phase s h = Resting -> phase s' h = Resting)).
Proof.
  intros I Hstep. by_rule I Hstep; clear I; look_back; use_known; intros A.
  all: solve [left; auto | right; repeat split; intros; solve [trivial | congruence | lia]].
Qed.

Lemma bystander_keeps_promise s i e s' x : invariant s -> step larger s i e s' -> x <> i ->
  phase s' x = phase s x -> promise s' x (phase s x).
Proof.
  intros I Hstep Hx Same. pose proof (promises s I x) as P.
  destruct (bystander_keeps _ _ _ _ x Hstep Hx) as [G|(Size & Spare & Lock)].
  { rewrite <- Same. unfold phase. rewrite G. cbn. unfold_fields. now rewrite G. }
  assert (Spare' : spare s x <= spare s' x \/ phase s x = Resting)
    by (destruct Spare as [|E]; [|recall I E]; auto).
  clear Spare. destruct (phase s x) as [| |h d|h|h|h|h|h| |] eqn:Ex; cbn [promise has_stopped] in *; trivial.
  1, 8: intuition (congruence || lia).
  7: { unfold_fields. replace (get s' x) with (get s x); trivial.
       clear Same Size Lock Spare' P. by_rule I Hstep; clear I; look_back; congruence. }
  all: assert (A : phase s h <> Gone) by (tauto || (intros E; recall I E; intuition congruence)).
  all: destruct Spare' as [Spare|]; [|discriminate].
  all: destruct (survivor _ _ _ _ h I Hstep A) as [(NoGuest & How)|(B & C & D & F)].
  all: try solve [destruct (NoGuest x); unfold guest_of; now rewrite Ex].
  all: try solve [exfalso; destruct How as [E|J];
    [apply Hx, (one_locker s I x i h); unfold holds_lock; now rewrite ?Ex, ?E
    | destruct (phase s h) eqn:E; try discriminate J; recall I E; intuition congruence]].
  all: unfold larger, doomed in *; rewrite ?Size; clear - P Spare Lock B C D F.
  all: intuition (congruence || lia).
Qed.

(** How a step changes who holds which lock. *)
Lemma new_lock s i e s' a j : step larger s i e s' -> holds_lock s' a j ->
  holds_lock s a j \/ a = i /\ locked s j = false /\ phase s i = Exploring j 0.
Proof.
  intros Hstep. destruct Hstep; look_back; use_known; auto; try discriminate.
  all: intros [= <-]; auto.
Qed.

Lemma step_invariant s i e s' : invariant s -> step larger s i e s' -> invariant s'.
Proof.
  intros I Hstep; split.
  - intros x. destruct (Nat.eq_dec x i) as [->|Hx]; [eapply actor_keeps_promise; eauto|].
    destruct (bystander _ _ _ _ x Hstep Hx) as [E|E].
    + rewrite E. eapply bystander_keeps_promise; eauto.
    + unfold phase; rewrite E; cbn; unfold_fields; now rewrite E.
  - intros a b j Ha Hb.
    destruct (new_lock _ _ _ _ _ _ Hstep Ha) as [A|(-> & A & _)],
             (new_lock _ _ _ _ _ _ Hstep Hb) as [B|(-> & B & _)]; trivial.
    + eapply one_locker; eauto.
    + apply (lock_facts _ _ _ I) in A as [A _]. congruence.
    + apply (lock_facts _ _ _ I) in B as [B _]. congruence.
  - intros x. destruct (locked s x) eqn:L.
    + destruct (some_locker s I x L) as [a Ha]. intros L'. exists a. revert Ha L'.
      by_rule I Hstep; look_back; use_known; congruence.
    + intros L'. exists i. revert L'. destruct Hstep; look_back; congruence.
Qed.

Lemma run_invariant s log s' : run larger s log s' -> invariant s -> invariant s'.
Proof. induction 1; eauto using step_invariant. Qed.

Lemma reachable_invariant s : reachable larger s -> invariant s.
Proof. intros (sources & log & Hrun). eauto using run_invariant, start_invariant. Qed.
