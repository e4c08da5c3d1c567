(* Arithmetic coding over the rationals, as the write-up has it. *)

From Coq Require Import QArith Lqa.

Record interval := { lo : Q; hi : Q }.

Definition width (i : interval) : Q := hi i - lo i.

(* For a symbol of [probability], after symbols whose probabilities add up to [below]. *)
Definition exact_step (i : interval) (below probability : Q) : interval :=
  {| lo := lo i + width i * below; hi := lo i + width i * (below + probability) |}.

(* PPM-C's escape, for [distinct] bytes whose counts add up to [total]. *)
Definition escape (total distinct : N) : Q :=
  inject_Z (Z.of_N distinct) / (inject_Z (Z.of_N total) + inject_Z (Z.of_N distinct)).

Lemma escape_between total distinct : (0 < distinct)%N -> 0 < escape total distinct <= 1.
Proof.
  intros H. unfold escape.
  assert (0 <= inject_Z (Z.of_N total)) by (rewrite <- (Zle_Qle 0); apply N2Z.is_nonneg).
  assert (0 < inject_Z (Z.of_N distinct)) by (rewrite <- (Zlt_Qlt 0); now apply (N2Z.inj_lt 0)).
  split; [apply Qlt_shift_div_l | apply Qle_shift_div_r]; lra.
Qed.

Lemma exact_width i below probability : width (exact_step i below probability) == width i * probability.
Proof. unfold exact_step, width. cbn. ring. Qed.

Lemma exact_inside i below probability :
  lo i < hi i -> 0 <= below -> 0 < probability -> below + probability <= 1 ->
  let next := exact_step i below probability in lo i <= lo next /\ lo next < hi next /\ hi next <= hi i.
Proof. unfold exact_step, width. cbn. nra. Qed.
