(** What is proved of [subsume-linear]. The step is in Step/, and the semantics in Graph.v and World.v. *)

From Disperse.Linear Require Import World Dfs.Setting.
From Disperse.Linear Require Dfs.Rounds Dfs.Example.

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
