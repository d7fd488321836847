(** * What holds of maps and lists in every language *)

Lemma lookup_update : forall map k v key,
  lookup (update map k v) key = if term_eq_dec key k then Some v else lookup map key.
Proof.
  induction map; intros k v key; try reflexivity. cbn [update].
  destruct (term_eq_dec k map1); [|destruct (comes_before k map1)]; cbn [lookup]; rewrite ?IHmap3;
    destruct (term_eq_dec key k), (term_eq_dec key map1); congruence.
Qed.

Lemma beyond_bound : forall map l, (bound map <= l)%nat -> lookup map (Loc l) = None.
Proof.
  induction map; intros free; try reflexivity. cbn [bound lookup]. intros above.
  destruct (term_eq_dec (Loc free) map1) as [<-|_]; [lia | apply IHmap3; lia].
Qed.

Lemma lowest_free_is_absent : forall map l, lowest_free map l -> absent map (Loc l).
Proof.
  intros map l <-.
  assert (found : forall tries from, (bound map <= tries + from)%nat -> absent map (Loc (first_free map tries from))).
  { induction tries; intros from enough; cbn [first_free]; [now apply beyond_bound|].
    destruct (lookup map (Loc from)) eqn:taken; [apply IHtries; lia | exact taken]. }
  apply found; lia.
Qed.

Lemma length_is_natural : forall list, length list >= 0.
Proof. induction list; cbn [length]; lia. Qed.

Lemma index_in_range : forall list i a, has_at list i a -> i >= 0 /\ i < length list.
Proof.
  unfold has_at. induction list; intros i a; try discriminate. cbn [element length].
  pose proof (length_is_natural list2). destruct (Z.eq_dec i 0); intros found; [|apply IHlist2 in found]; lia.
Qed.

Lemma element_or_out : forall list i, (exists a, has_at list i a) \/ i < 0 \/ i >= length list.
Proof.
  unfold has_at. induction list; intros i; cbn [element length]; try (right; lia).
  destruct (Z.eq_dec i 0); [eauto|]. destruct (IHlist2 (i - 1)); [now left | right; lia].
Qed.

Lemma element_of_cons : forall b list i a, has_at (Cons b list) i a -> a = b \/ exists j, has_at list j a.
Proof. unfold has_at. cbn [element]. intros b list i a. destruct (Z.eq_dec i 0); [left; congruence | eauto]. Qed.

Lemma element_of_copies : forall n b i a, has_at (copies n b) i a -> a = b.
Proof.
  intros n b. unfold copies. induction (Z.to_nat n); intros i a found; [discriminate|].
  apply element_of_cons in found as [|[j found]]; eauto.
Qed.

Lemma element_of_rest : forall b list j a, has_at list j a -> has_at (Cons b list) (j + 1) a.
Proof.
  intros b list j a found. pose proof (index_in_range _ _ _ found). unfold has_at. cbn [element].
  destruct (Z.eq_dec (j + 1) 0); [lia | now rewrite Z.add_simpl_r].
Qed.

Lemma element_of_replace : forall list n b i a, has_at (replace list n b) i a -> a = b \/ exists j, has_at list j a.
Proof.
  induction list; intros at_index b i a; try discriminate. cbn [replace].
  destruct (Z.eq_dec at_index 0); intros found; apply element_of_cons in found as [->|[j found]].
  - now left.
  - eauto using element_of_rest.
  - right; now exists 0.
  - apply IHlist2 in found as [|[k found]]; eauto using element_of_rest.
Qed.

Lemma element_of_snoc : forall list b i a, has_at (snoc list b) i a -> a = b \/ exists j, has_at list j a.
Proof.
  induction list; intros b i a found; apply element_of_cons in found as [->|[j found]]; try discriminate; auto.
  - right; now exists 0.
  - apply IHlist2 in found as [|[k found]]; eauto using element_of_rest.
Qed.

(** * The steps of a proof

    Each step states the cases that it leads to, and one of these tactics shows that there are no others. *)

Ltac choose :=
  lazymatch goal with
  | |- _ \/ _ => (left + right); choose
  | |- exists _, _ => eexists; choose
  | |- _ /\ _ => split; choose
  | |- True => exact I
  | |- _ = _ => reflexivity + eassumption + (symmetry; eassumption)
  | |- _ => multimatch goal with known : _ |- _ => exact known end
  end.

Ltac solve_equations :=
  repeat match goal with
  | same : ?a = ?a |- _ => clear same
  | differ : ?a <> ?a |- _ => destruct (differ eq_refl)
  | same : _ = _ |- _ => first [discriminate same | progress subst | injection same; clear same; intros]
  end.

Ltac unpack known :=
  lazymatch type of known with
  | _ \/ _ => destruct known as [known|known]; unpack known
  | exists _, _ => destruct known as [? known]; unpack known
  | _ /\ _ => let first := fresh in destruct known as [first known]; unpack first; unpack known
  | False => destruct known
  | _ => idtac
  end.

(** By the rules that can derive a hypothesis. *)
Ltac invert fact :=
  let known := fresh in assert (known : fact) by assumption; inversion known; solve_equations; solve [choose].

(** By a statement whose premises are hypotheses. *)
Ltac use statement :=
  let known := fresh in
  pose proof statement as known;
  repeat lazymatch type of known with ?premise -> _ => specialize (known ltac:(assumption)) end;
  unpack known; solve_equations; solve [choose].

Ltac arithmetic :=
  unfold equals in *;
  repeat match goal with
  | differ : Int ?a <> Int ?b |- _ => assert (a <> b) by congruence; clear differ
  end;
  lia.

Ltac contradictory := exfalso; first [congruence | arithmetic].

Ltac evident := first [reflexivity | arithmetic | congruence | intro; solve_equations; contradictory].

Ltac decide_equality :=
  intros a b;
  first [destruct (term_eq_dec a b) | destruct (Z.eq_dec a b) | destruct (string_dec a b) | destruct (Nat.eq_dec a b)];
  auto.

Ltac by_update :=
  unfold maps; intros *; rewrite lookup_update; destruct (term_eq_dec _ _); intuition congruence.

(** Derives a judgment about terms with no variables, by trying the rules and computing their conditions. *)
Ltac derive := first [solve [econstructor; derive] | solve [lazy; first [reflexivity | discriminate]]].
