(** Conservation of robots, the number of subsumptions, and the charging lemma. *)

From Disperse.Proof Require Import Invariant.

Lemma step_conserves s i e s' : invariant s -> step larger s i e s' -> robots s' = robots s.
Proof. intros I Hstep. unfold robots. by_rule I Hstep; clear I; account; look_back; lia. Qed.

Lemma run_conserves s log s' : run larger s log s' -> invariant s -> robots s' = robots s.
Proof.
  induction 1 as [|s i e s' log s'' S _ IH]; trivial. intros I.
  rewrite IH; eauto using step_conserves, step_invariant.
Qed.

Lemma robots_at_start sources : robots (start sources) = list_sum sources.
Proof.
  induction sources as [|n rest IH]; trivial.
  change (t_size (source n) + t_spare (source n) + robots (start rest) = n + list_sum rest).
  rewrite IH. now destruct n as [|[|n]].
Qed.

Lemma traversals_at_start sources : traversals (start sources) <= length sources.
Proof.
  unfold traversals, total. induction sources as [|[|[|n]] rest IH]; simpl; auto with arith.
Qed.

Lemma step_counts s i e s' : invariant s -> step larger s i e s' ->
  subsumptions e + traversals s' = traversals s /\ 0 < traversals s'.
Proof.
  intros I Hstep. split.
  - unfold traversals. by_rule I Hstep; clear I; account; look_back; use_known;
      cbn [subsumptions filter length]; lia.
  - assert (A : exists x, phase s' x <> Gone).
    { by_rule I Hstep; solve [exists i; look_back; congruence | exists j; look_back; congruence]. }
    destruct A as [x A]. eapply Nat.lt_le_trans; [|now apply (total_ge _ s' x)].
    unfold phase in A; cbn beta. destruct (t_phase _); easy || auto.
Qed.

Lemma run_counts s log s' : run larger s log s' -> invariant s ->
  subsumptions log + traversals s' = traversals s /\ (0 < traversals s -> 0 < traversals s').
Proof.
  induction 1 as [|s i e s' log s'' S _ IH]; [now split|]. intros I.
  pose proof (step_counts _ _ _ _ I S). specialize (IH (step_invariant _ _ _ _ I S)).
  unfold subsumptions in *. rewrite filter_app, app_length. lia.
Qed.

(** [x] robots are certain to pass to whoever subsumes [c], unless [c] gives them away. A locker
    that is dismantling [c] may have picked some of them up already. *)
Definition backs s c x :=
  x <= size s c + spare s c \/
  exists w, phase s w = Dismantling c /\ x <= size s c + spare s c + spare s w.

Lemma backs_bound s c x : invariant s -> backs s c x -> x <= robots s.
Proof.
  intros I [B|(w & E & B)]; unfold robots; set (m := fun t => _).
  - pose proof (total_ge m s c eq_refl). unfold_fields; subst m; cbn beta in *; lia.
  - recall I E. assert (N : c <> w) by assumption.
    pose proof (total_ge_two m s w c eq_refl N). unfold_fields; subst m; cbn beta in *; lia.
Qed.

Definition successor c (e : list event) :=
  match e with [Subsumed l w _] => if l =? c then w else c | _ => c end.

(** The heart of the lemma: a subsumption brings the chain at least as many new robots as the loser
    had settled. If the chain wins, they are those; if it loses, the winner's, which are more. *)
Lemma step_backs s i e s' c x : invariant s -> step larger s i e s' -> backs s c x ->
  backs s' (successor c e) (x + chain_sizes c e - chain_gifts c e).
Proof.
  intros I Hstep [B|(w & E & B)].
  - by_rule I Hstep; clear I; cbn [successor chain_sizes chain_gifts]; repeat compare_labels.
    all: try solve [left; look_back; lia].
    destruct (Nat.eq_dec c j) as [->|]; [right; exists i; look_back; split; trivial|left; look_back]; lia.
  - recall I E. pose proof (one_locker s I w i c) as One. unfold holds_lock in One. rewrite E in One.
    by_rule I Hstep; clear I; cbn [successor chain_sizes chain_gifts]; repeat compare_labels.
    all: try solve [right; exists w; look_back; (split; [assumption|lia])].
    all: match goal with H : phase _ _ = _ |- _ => rewrite H in One end.
    all: try (specialize (One eq_refl eq_refl); subst).
    all: try (destruct (Nat.eq_dec c j) as [<-|]; [specialize (One eq_refl eq_refl); subst|]).
    all: solve [congruence | left; look_back; lia | right; exists i; look_back; (split; [assumption|lia])
               | right; exists w; look_back; (split; [assumption|lia])].
Qed.

Lemma chain_app s i e s' c log : step larger s i e s' ->
  chain_sizes c (e ++ log) = chain_sizes c e + chain_sizes (successor c e) log /\
  chain_gifts c (e ++ log) = chain_gifts c e + chain_gifts (successor c e) log.
Proof. destruct 1; cbn [app successor chain_sizes chain_gifts]; repeat destruct (_ =? _); lia. Qed.

Lemma run_charges s log s' : run larger s log s' -> invariant s ->
  forall c x, backs s c x -> x + chain_sizes c log <= robots s + chain_gifts c log.
Proof.
  induction 1 as [|s i e s' log s'' S _ IH]; intros I c x B.
  - apply backs_bound in B; trivial. cbn [chain_sizes chain_gifts]; lia.
  - specialize (IH (step_invariant _ _ _ _ I S) _ _ (step_backs _ _ _ _ _ _ I S B)).
    rewrite (step_conserves _ _ _ _ I S) in IH. pose proof (chain_app _ _ _ _ c log S). lia.
Qed.

Lemma charging s log s' c : invariant s -> run larger s log s' ->
  chain_sizes c log <= robots s + chain_gifts c log.
Proof. intros I R. apply (run_charges _ _ _ R I c 0). left; lia. Qed.
