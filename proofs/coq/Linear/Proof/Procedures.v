(** What the refinement of every procedure needs: how a reply is traced to rules, and what a probe tells. *)

From Disperse.Linear.Proof Require Export Locality.

(** A party of [S a] robots on the node [x], which it entered by [e], with [b] more parked there. *)
Notation on x e a b := (situation (numbered (fan x)) e (S a) b).

(** Proves that a memory is that of its node in the tree [T], after a rule. *)
Ltac fit T := apply (shows_fits _ T); rewrite ?update_same; compare_fields.

(** Takes a rule that does not end the turn, and calls what holds after it [Now]. *)
Tactic Notation "think" uconstr(rule) "as" ident(Now) :=
  eapply by_thinking; [eapply rule|first [discriminate|idtac]|intros Now].

Section Procedures.
  Context `{Arena}.

  Definition claims_child name (found : option Settled) q :=
    match found with Some n => (label n =? name) && same_port (parent n) (Some q) | None => false end.

  Lemma probe_tells (f : Forest) T x p y q found : disjoint f -> fits f y found -> link x p y q ->
    member (f T) x = true -> (edge (f T) x p y q -> present (f T) y) ->
    if claims_child T found q then edge (f T) x p y q /\ exists n, found = Some n /\ shows T (f T) y n
    else childless (f T) x p.
  Proof.
    intros D F L M There. destruct (claims_child T found q) eqn:C.
    - destruct found as [n|]; [|easy]. apply andb_prop in C as [<-%Nat.eqb_eq U]. split; [|eauto].
      destruct (same_port_spec (parent n) (Some q)) as [E|]; [|easy]. cbn in F. remember (label n) as T.
      destruct F as [c fe [P _]]. now repeat (split; auto).
    - intros z r E. destruct (link_unique _ _ _ _ _ _ L (edge_link _ _ _ _ _ E)); subst.
      destruct (fits_present _ _ _ _ D F (There E)) as (n & -> & S). destruct S. cbn in C.
      rewrite (edge_uplink _ _ _ _ _ E) in C. cbn in C. now rewrite !Nat.eqb_refl in C.
  Qed.

  Lemma visits_are_unseen (f : Forest) T g v found : fits f v found -> fits (update f T (with_visits g (f T))) v found.
  Proof.
    destruct found as [n|]; cbn; [|intros F U; specialize (F U); now cases].
    unfold update. destruct (Nat.eqb_spec (label n) T) as [->|]; auto. intros []. compare_fields.
  Qed.

  Lemma parent_edge t x q : Sound t -> member t x = true -> uplink t x = Some q ->
    exists z p, edge t z p x q /\ link x q z p.
  Proof.
    intros OK M U. destruct (parent_exists _ (shaped _ OK) _ _ M U) as (z & p & E).
    exists z, p. split; [|apply link_back]; apply E.
  Qed.

  Lemma shows_parent T t x n : shows T t x n -> member t x = true /\ parent n = uplink t x.
  Proof. now intros [c fe []]. Qed.

  Lemma head_for T t x n me e a b notes : shows T t x n -> port_to_head (visit me n (on x e a b) notes) = next_at t x.
  Proof. now intros [c fe _ <-]. Qed.

  Lemma halted_is_tip t x : head_at t x <> Open -> x = tip t /\ head_of t = head_at t x.
  Proof. unfold head_at. now cases. Qed.
End Procedures.
