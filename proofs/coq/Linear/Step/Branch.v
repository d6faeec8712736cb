(** The cases of branch.rs that [subsume-linear] can take, in the order of its table. *)

From Coq Require Import List.
Import ListNotations.

Module Case.
  Inductive t :=
  | Depart | Settle | Finish | Revisit | Advance
  | Meet | Block | Descend | DescendUp | Misstep | LargerOnDescent | DoomedOnDescent
  | ToJunction | LeaveHost | LockResting | LockBlocked | AwaitExplorers
  | FindLocked | Unpin | IntoChild | Withdraw | UnpinVictim | RiseInVictim | Yield | Resume
  | IntoParent | Rise | RootFree | Abandon
  | Enter | Doom | AwaitGuests | NoGuests | Probe | Bounce | AwaitPins | Collect | Pass | Sweep
  | Board | Reach | Pin | Miss | Release | Merge | ParkDoomed | ParkBlocked | Wake.

  Definition table := [
    Depart; Settle; Finish; Revisit; Advance;
    Meet; Block; Descend; DescendUp; Misstep; LargerOnDescent; DoomedOnDescent;
    ToJunction; LeaveHost; LockResting; LockBlocked; AwaitExplorers;
    FindLocked; Unpin; IntoChild; Withdraw; UnpinVictim; RiseInVictim; Yield; Resume;
    IntoParent; Rise; RootFree; Abandon;
    Enter; Doom; AwaitGuests; NoGuests; Probe; Bounce; AwaitPins; Collect; Pass; Sweep;
    Board; Reach; Pin; Miss; Release; Merge; ParkDoomed; ParkBlocked; Wake].
End Case.
