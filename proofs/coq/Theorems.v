(** All that is proved about the meeting protocol of Protocol.v, for any number of traversals and
    robots. [run larger (start sources) log s] says that some schedule leads from the sources to [s],
    with [log] as its record of subsumptions; [reachable larger s] says that there is such a run. *)

From Coq Require Import Relations.
From Disperse Require Export Protocol.
From Disperse.Proof Require Import Invariant Waiting Termination Masters Counting Examples.

Local Hint Resolve reachable_invariant start_invariant : core.

(** * 1. Locks *)

Theorem lock_uniqueness s a b j : reachable larger s ->
  holds_lock s a j -> holds_lock s b j -> a = b.
Proof. intros R; apply one_locker; auto. Qed.

Theorem locker_is_larger s i j : reachable larger s ->
  holds_lock s i j -> larger s i j.
Proof. intros; apply lock_facts; auto. Qed.

(** * 2. Deadlock freedom *)

Theorem no_cyclic_wait s i : reachable larger s ->
  ~ clos_trans _ (waits_for s) i i.
Proof. auto using waits_acyclic. Qed.

(** Until the end, some traversal waits for nobody and has a step to take. *)
Theorem some_step_is_enabled s : reachable larger s ->
  dispersed s \/ exists i, (forall j, ~ waits_for s i j) /\ exists log s', step larger s i log s'.
Proof. intros; apply progress; auto. Qed.

(** There is no infinite run. With the theorem above, every run that goes on while it can disperses. *)
Theorem every_run_ends s : reachable larger s ->
  Acc (fun after before => exists i log, step larger before i log after) s.
Proof. auto using no_infinite_run. Qed.

(** * 3. Determine_Master, and the robots *)

Theorem master_is_well_defined s i : reachable larger s ->
  exists! m, master s i m.
Proof. intros R. destruct (master_exists s i) as [m M]; auto. exists m; split; eauto using master_unique. Qed.

Theorem master_is_largest s i m : reachable larger s ->
  master s i m -> m = i \/ larger s m i.
Proof. intros R M. apply master_larger in M; intuition. Qed.

(** An heir stays the heir until it subsumes the traversal, which nobody else does. *)
Theorem heir_is_final s a log s' i w : reachable larger s -> step larger s a log s' ->
  heir s i w -> heir s' i w \/ log = [Subsumed i w (size s i)].
Proof. eauto using step_keeps_heir. Qed.

Theorem robots_are_conserved sources log s : run larger (start sources) log s ->
  robots s = list_sum sources.
Proof. intros R. rewrite <- robots_at_start. eauto using run_conserves. Qed.

(** * 4. At most k' - 1 subsumptions, with k' sources *)

Theorem few_subsumptions sources log s : run larger (start sources) log s ->
  subsumptions log <= length sources - 1.
Proof. intros R%run_counts; auto. pose proof (traversals_at_start sources). lia. Qed.

(** * 5. Charging

    Along a chain of masters, the sizes of the subsumed trees add up to at most k, plus the robots
    that the chain gives away in Parent_Is_Collapsing. *)

Theorem charging_lemma sources log s i : run larger (start sources) log s ->
  chain_sizes i log <= list_sum sources + chain_gifts i log.
Proof. rewrite <- robots_at_start. eauto using charging. Qed.

(** The second term cannot be dropped, even for a larger multiple of k: the sum can reach k^2 / 25.
    This alone does not refute the O(k Delta) time bound, as the protocol knows neither graphs nor time.
    The carousel of docs/time.md makes such gifts on a real graph. *)
Theorem gifts_can_make_the_sum_quadratic n : 1 < n -> exists sources log s i,
  run larger (start sources) log s /\ list_sum sources = 5 * n /\ n * n <= chain_sizes i log.
Proof. exact (costly_chain n). Qed.

(** * The theorems are not vacuous *)

Theorem meeting_graph_can_have_a_cycle : exists s, reachable larger s /\
  meets s 0 1 /\ meets s 1 0.
Proof. exact meeting_cycle. Qed.

Theorem deadlock_without_the_tie_break : exists s, reachable not_smaller s /\
  waits_for s 0 1 /\ waits_for s 1 0 /\ forall i log s', ~ step not_smaller s i log s'.
Proof. exact tie_deadlock. Qed.
