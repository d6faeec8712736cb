(** Safety, read off the abstract state that a world shows. *)

From Disperse.Linear.Proof Require Export Sizes Blocking.

Section Safe.
  Context `{Setting}.

  Lemma memory_tells task me e : embodies task me e ->
    prey_of me = takes task /\ home_of me = keeps task /\ host_of me = guest_in task /\
    (takes task <> None -> heir_of me = gives_to task).
  Proof. intros []; try destruct b; now cbn. Qed.

  Lemma phase_tells task me e other : embodies task me e ->
    match phase me with Hold _ _ => keeps other = takes task | Tour _ _ => guest_in other = takes task | _ => False end
    <-> blocked_by task other.
  Proof. now intros []. Qed.

  Section World.
    Variables (w : World) (s : State).
    Hypothesis M : mirrors w s.
    Let I := invariant w s M.

    Lemma party_tells i p : parties w i = Some p -> prey_of (memory p) = takes (tasks s i) /\
      home_of (memory p) = keeps (tasks s i) /\ host_of (memory p) = guest_in (tasks s i) /\
      (takes (tasks s i) <> None -> heir_of (memory p) = gives_to (tasks s i)).
    Proof. intros [_ E]%(task_of w s M). exact (memory_tells _ _ _ E). Qed.

    Lemma waiting_is_blocking i j : may_wait_for w i j <-> blocked_by (tasks s i) (tasks s j).
    Proof.
      unfold may_wait_for. pose proof (party_tells i) as Pi. pose proof (party_tells j) as Pj.
      pose proof (parties_perform w s M i) as Ti. pose proof (parties_perform w s M j) as Tj.
      destruct (parties w i) as [p|]; [|rewrite Ti; split; intros; now unpack].
      destruct (parties w j) as [q|];
        [|rewrite Tj; split; intros; unpack; [easy|now destruct (tasks s i) as [| |? []| |]]].
      rewrite <- (phase_tells _ _ _ (tasks s j) (proj2 Ti)).
      destruct (Pi p eq_refl) as (<- & _), (Pj q eq_refl) as (_ & <- & <- & _).
      split; [now intros (? & ? & [= <-] & [= <-] & ?)|eauto].
    Qed.

    Lemma waits_descend i j : clos_trans _ (may_wait_for w) i j ->
      exists T, takes (tasks s i) = Some T /\ forall U, takes (tasks s j) = Some U -> precedes s U T.
    Proof.
      induction 1 as [i j B%waiting_is_blocking|i j l _ (T & ? & First) _ (U & Tj & Second)].
      - destruct (blocked_takes _ _ B) as [T Ti]. eauto using blocker_has_smaller_prey.
      - exists T. split; auto. intros V Tl%Second. apply First in Tj. unfold precedes, smaller in *. lia.
    Qed.
  End World.

  Lemma run_is_safe schedule t : safe algorithm given schedule t.
  Proof.
    destruct (run_is_mirrored schedule t) as (s & M & Peaks). pose proof (invariant _ _ M) as I. constructor.
    - intros i j p q T (-> & _)%(party_tells _ _ M) (-> & _)%(party_tells _ _ M). now apply one_collector.
    - intros i (T & Ti & Less)%(waits_descend _ _ M). apply Less in Ti. unfold precedes, smaller in Ti. lia.
    - intros i p P Waits. destruct (turn_is_mirrored _ _ M i) as (s' & _ & M' & Held).
      assert (Same : turn algorithm given (run algorithm given schedule t) i = run algorithm given schedule t)
        by (unfold turn; now rewrite P, Waits).
      rewrite Same in M'. destruct (blocker_exists s' (invariant _ _ M') i) as [j B]; [now apply (Held p)|].
      exists j. now apply (waiting_is_blocking _ _ M').
    - apply all_counted, M.
    - intros i p P. destruct (turn_is_mirrored _ _ M i) as (s' & _ & _ & Ports), (task_of _ _ M _ _ P) as [Place E].
      splits; [apply linked_spec, (party_placed _ (counted _ _ M) _ _ P)| |now apply Ports].
      apply (never_stranded _ _ _ _ _ (all_ready s I i) E). rewrite Place. apply M.
    - intros i p V (-> & _ & _ & Heir)%(party_tells _ _ M) Takes. rewrite Heir by congruence. cbv zeta.
      pose proof (prey_precedes_heir _ _ _ (all_know s I i) Takes) as Less. destruct (Peaks V) as [? _].
      pose proof (proj2 (Peaks _) (employer_is_there s I i (gives_to (tasks s i)) ltac:(now destruct (tasks s i)))).
      unfold precedes, smaller in Less. lia.
    - intros v n E. pose proof (nodes_fit _ _ M v) as F. rewrite E in F. cbn in F. remember (label n) as T eqn:Name.
      clear Name.
      destruct F as [c fe P _]. etransitivity; [apply shown_le, P; apply I|].
      apply Peaks, (present_not_gone s I _ _ P).
  Qed.
End Safe.
