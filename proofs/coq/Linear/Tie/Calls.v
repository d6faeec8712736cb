(** What [disperse export-coq] claims about single calls of the Rust's [start] and [step], and the tactic
    that recomputes them. Nothing is compared by code of ours: the kernel finds two terms equal. *)

From Disperse.Linear Require Export Step.Visit.

(** * Arguments *)

(** The search over all graphs decides a node's ports only as a step asks about them. *)
Inductive Answer :=
| Degree (d : nat) | First (p : port) | Next (p q : port) | Bookmark (p mark : port) | Recall (p : port).

Inductive Sight := Numbered (d : nat) | Told (answers : list Answer).

(** That search has fewer ports than this. So it shows if [step] uses an answer that the Rust never asked for. *)
Definition unasked := 99.

Definition told answers :=
  let ask f := fold_right (fun a rest => match f a with Some x => x | None => rest end) unasked answers in {|
    degree := ask (fun a => match a with Degree d => Some d | _ => None end);
    first_port := ask (fun a => match a with First p => Some p | _ => None end);
    next_port p := ask (fun a => match a with Next p' q => if p =? p' then Some q else None | _ => None end);
    bookmark p := ask (fun a => match a with Bookmark p' m => if p =? p' then Some m else None | _ => None end);
    recall _ := ask (fun a => match a with Recall p => Some p | _ => None end) |}.

Inductive Actor := New (name : nat) | Led (me : Leader).

Record Given := given { sight : Sight; given_entry : option port; given_party : nat; given_parked : nat }.

(** * Results *)

(** [cases] are places in [Case.table], in ascending order. *)
Record Effect := effect { became : Outcome; party_after : nat; parked_after : nat; cases : list nat }.

Record Call := call {
  actor : Actor; found : option Settled; arguments : Given;
  leader_after : Leader; node_after : option Settled; effect_of : Effect }.

Definition case_eq_dec (a b : Case.t) : {a = b} + {a <> b}.
Proof. decide equality. Defined.

Definition takes (r : Reply) case := existsb (fun other => if case_eq_dec case other then true else false) (taken r).

Definition places r :=
  map fst (filter (fun row => takes r (snd row)) (combine (seq 0 (length Case.table)) Case.table)).

Definition situation_with ports g := situation ports (given_entry g) (given_party g) (given_parked g).

Definition reply_to rules c :=
  let g := arguments c in
  let here := situation_with (match sight g with Numbered d => numbered d | Told answers => told answers end) g in
  match actor c with New name => start rules name here | Led me => step rules me (found c) here end.

(** Ports that are told are names, which the degree does not bound. *)
Definition outcome_in c r :=
  let g := arguments c in
  let bound := match sight g with Numbered d => d | Told _ => unasked end in
  match actor c with
  | New _ => if new_party r =? 0 then LastSettled else Stayed
  | Led me => outcome me (found c) (situation_with (numbered bound) g) r
  end.

Definition in_coq rules c :=
  let r := reply_to rules c in
  (new_leader r, new_node r, effect (outcome_in c r) (new_party r) (new_parked r) (places r)).

Definition in_rust c := (leader_after c, node_after c, effect_of c).

(** * The claims *)

Definition recomputed rules calls := map (in_coq rules) calls = map in_rust calls.

Definition cover_every_case rules calls := forall case, exists c, In c calls /\ In case (taken (reply_to rules c)).

Lemma table_is_complete case : In case Case.table.
Proof. destruct case; cbv; tauto. Qed.

Theorem coverage_is_sound rules calls :
  filter (fun case => negb (existsb (fun c => takes (reply_to rules c) case) calls)) Case.table = [] ->
  cover_every_case rules calls.
Proof.
  intros none case. destruct (existsb (fun c => takes (reply_to rules c) case) calls) eqn:E.
  - apply existsb_exists in E as (c & ? & (other & ? & same)%existsb_exists).
    destruct (case_eq_dec case other) as [-> |]; [eauto | discriminate].
  - exfalso. apply (in_nil (a := case)). rewrite <- none. apply filter_In. rewrite E. auto using table_is_complete.
Qed.

(** * The tactics *)

Add Printing Constructor Settled.
Add Printing Constructor Leader.
Add Printing Constructor Trail.
Add Printing Constructor Victim.
Add Printing Constructor Junction.
Add Printing Constructor Given.
Add Printing Constructor Effect.

Ltac blame_call rules calls :=
  lazymatch calls with
  | ?c :: ?rest =>
      let ours := eval vm_compute in (in_coq rules c) in
      let theirs := eval vm_compute in (in_rust c) in
      tryif constr_eq ours theirs then blame_call rules rest else
      let asked := eval vm_compute in (actor c, found c, arguments c) in
      fail 0 "The steps differ on" asked "The Rust gives" theirs "Coq gives" ours
  end.

Ltac recompute :=
  lazymatch goal with
  | |- recomputed ?rules ?calls =>
      tryif abstract vm_cast_no_check (eq_refl (map in_rust calls)) then idtac
      else let listed := eval red in calls in blame_call rules listed
  end.

Ltac cover :=
  apply coverage_is_sound; vm_compute;
  lazymatch goal with |- [] = [] => reflexivity | |- ?missed = [] => fail "No call takes" missed end.
