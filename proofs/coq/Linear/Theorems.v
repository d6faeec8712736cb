(** What is proved of [subsume-linear]. The step is in Step/, and the semantics in Graph.v and World.v. *)

From Disperse.Linear Require Import World Safety Epochs Dfs.Setting.
From Disperse.Linear Require Dfs.Rounds Dfs.Example Proof.Safe Proof.Fairness Proof.Witnesses.

(** * Any number of sources

    For every valid instance: any graph, any k, and any placement that leaves no component with more robots than
    nodes. [linear false] is [subsume-linear], and [linear true] is [subsume-linear-volume]. *)

Local Notation setting by_volume i is_valid := (Proof.Setting.Build_Setting by_volume i is_valid).

(** After any turns in any order: locks are unique, no wait is cyclic, no robot is lost, and the larger subsumes.
    Safety.v spells these out. *)
Theorem linear_safety by_volume i schedule t : valid i -> safe (linear by_volume) i schedule t.
Proof. intros V. apply (@Safe.run_is_safe (setting by_volume i V)). Qed.

Theorem linear_deadlock_freedom by_volume i w : valid i -> reachable (linear by_volume) i w ->
  (forall party, ~ can_act (linear by_volume) i w party) -> dispersed i w.
Proof. intros V. apply (@Fairness.stuck_means_dispersed (setting by_volume i V)). Qed.

(** Under every weakly fair schedule the robots disperse, and stay so. *)
Theorem linear_dispersion by_volume i schedule : valid i -> weakly_fair (linear by_volume) i schedule ->
  exists t, forall u, t <= u -> dispersed i (run (linear by_volume) i schedule u).
Proof. intros V. apply (@Fairness.fair_run_disperses (setting by_volume i V)). Qed.

(** They do so within 13,000 kΔ synchronous rounds. *)
Theorem linear_time by_volume i t w : valid i -> after_rounds (linear by_volume) i t w ->
  13 * 1000 * robot_count i * max_degree i <= t -> dispersed i w.
Proof.
  intros V R%Schedules.rounds_are_epochs. exact (@Dispersion.dispersed_after_epochs (setting by_volume i V) t w R).
Qed.

(** Rounds are epochs, and as many epochs of any schedule suffice. *)
Theorem linear_epochs by_volume i t w : valid i -> after_epochs (linear by_volume) i t w ->
  13 * 1000 * robot_count i * max_degree i <= t -> dispersed i w.
Proof. intros V. exact (@Dispersion.dispersed_after_epochs (setting by_volume i V) t w). Qed.

(** With sizes by degree, so do 6,500 (2m + k). On a connected graph k <= m + 1, so that makes O(min{m, kΔ}). *)
Theorem linear_volume_epochs i m t w : valid i -> has_edges i m -> after_epochs (linear true) i t w ->
  65 * 100 * (2 * m + robot_count i) <= t -> dispersed i w.
Proof. intros V <-. exact (@Dispersion.dispersed_by_volume (setting true i V) t w eq_refl). Qed.

(** ** They are not vacuous *)

(** A valid instance has a fair schedule in which one party locks another's tree and has to wait for it. *)
Theorem a_fair_run_has_a_lock_and_a_wait : exists i schedule t locker victim p,
  valid i /\ weakly_fair (linear false) i schedule /\ let w := run (linear false) i schedule t in
  parties w locker = Some p /\ prey_of (memory p) <> None /\
  outcome_of (linear false) i w p = Waited /\ may_wait_for w locker victim.
Proof. exact Witnesses.lock_and_wait. Qed.

(** A run from two sources has as many rounds, and so epochs, as the bounds ask for. *)
Theorem a_run_lasts_any_number_of_rounds : exists i u v, valid i /\ u < v < order i /\ 0 < placed i u /\
  0 < placed i v /\
  forall t, exists w, after_rounds (linear false) i t w.
Proof. exact Witnesses.endless_rounds. Qed.

(** Without the tie-break on labels, a fair run is unsafe and never disperses. *)
Theorem a_flaw_breaks_both : exists i schedule t, let flawed := with_flaw NoTiebreak (linear false) in
  valid i /\ weakly_fair flawed i schedule /\ ~ safe flawed i schedule t /\
  forall u, t <= u -> ~ dispersed i (run flawed i schedule u).
Proof. exact Witnesses.tie_deadlock. Qed.

(** * Algorithm 1 *)

(** From one source, k <= n robots disperse on a connected graph within min{4m - 2n + 2, 4kΔ} synchronous
    rounds. That includes the round in which the last robot settles, and nobody moves. *)
Theorem dfs_bound by_volume (i : Instance) source k m t w :
  well_formed i -> connected i -> has_edges i m -> all_on i source k -> 1 <= k <= order i ->
  after_rounds (linear by_volume) i t w ->
  min (4 * m + 2 - 2 * order i) (4 * k * max_degree i) <= t -> dispersed i w.
Proof. intros. eapply Rounds.one_source_keeps_the_papers_bound; eassumption. Qed.

(** Some run meets those hypotheses, and is not done a round earlier. *)
Theorem dfs_bound_is_reached : exists (i : Instance) source k m,
  well_formed i /\ connected i /\ has_edges i m /\ all_on i source k /\ 1 <= k <= order i /\
  let bound := min (4 * m + 2 - 2 * order i) (4 * k * max_degree i) in
  (exists w, after_rounds (linear false) i bound w) /\
  (exists w, after_rounds (linear false) i (bound - 1) w /\ ~ dispersed i w).
Proof. exists Example.kite, 0, 4, 4. exact Example.kite_needs_every_round. Qed.
