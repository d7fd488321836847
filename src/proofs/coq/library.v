Lemma term_eq_dec : forall a b : term, {a = b} + {a <> b}.
Proof. decide equality; auto using Z.eq_dec, string_dec, Nat.eq_dec. Defined.

(** * Maps and lists

    A map is a chain of entries in the order of their keys, and a list is a chain of [Cons]. *)

Fixpoint lookup (map key : term) : option term :=
  match map with
  | Entry k v rest => if term_eq_dec key k then Some v else lookup rest key
  | _ => None
  end.

Definition comes_before (a b : term) : bool :=
  match a, b with
  | Loc l, Loc m => Nat.ltb l m
  | Name x, Name y => String.ltb x y
  | _, _ => false
  end.

Fixpoint update (map key value : term) : term :=
  match map with
  | Entry k v rest =>
      if term_eq_dec key k then Entry key value rest
      else if comes_before key k then Entry key value map
      else Entry k v (update rest key value)
  | _ => Entry key value Empty
  end.

(** A number above every location that the map has. *)
Fixpoint bound (map : term) : nat :=
  match map with
  | Entry k _ rest => Nat.max (match k with Loc l => S l | _ => O end) (bound rest)
  | _ => O
  end.

Fixpoint first_free (map : term) (tries from : nat) : nat :=
  match tries, lookup map (Loc from) with
  | S fewer, Some _ => first_free map fewer (S from)
  | _, _ => from
  end.

Fixpoint length (list : term) : Z :=
  match list with Cons _ rest => 1 + length rest | _ => 0 end.

Fixpoint element (list : term) (i : Z) : option term :=
  match list with
  | Cons first rest => if Z.eq_dec i 0 then Some first else element rest (i - 1)
  | _ => None
  end.

Fixpoint replace (list : term) (i : Z) (value : term) : term :=
  match list with
  | Cons first rest => if Z.eq_dec i 0 then Cons value rest else Cons first (replace rest (i - 1) value)
  | _ => list
  end.

Fixpoint join (list more : term) : term :=
  match list with Cons first rest => Cons first (join rest more) | _ => more end.

Definition snoc (list value : term) : term := join list (Cons value Nil).

Definition copies (n : Z) (value : term) : term := Nat.iter (Z.to_nat n) (Cons value) Nil.

Fixpoint drop (n : Z) (list : term) : option term :=
  if Z.eq_dec n 0 then Some list
  else match list with Cons _ rest => drop (n - 1) rest | _ => None end.

Definition binds (x : string) (binder : term) : bool :=
  match binder with Name y => if string_dec x y then true else false | _ => false end.

(** * Side conditions *)

Definition equals (n value : Z) : Prop := n = value.
Definition maps (map key value : term) : Prop := lookup map key = Some value.
Definition absent (map key : term) : Prop := lookup map key = None.
Definition lowest_free (map : term) (l : nat) : Prop := first_free map (bound map) O = l.
Definition has_at (list : term) (i : Z) (value : term) : Prop := element list i = Some value.
Definition drops (n : Z) (list rest : term) : Prop := drop n list = Some rest.
