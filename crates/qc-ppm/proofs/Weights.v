(* Lists of bytes with a number each: counts, masses or frequencies. *)

From Coq Require Export List NArith Lia ZifyN Bool.
From Coq Require Import Strings.Byte.
Export ListNotations.
#[global] Open Scope N_scope.

Notation weights := (list (byte * N)).

Definition keys (l : weights) : list byte := map fst l.
Definition size (l : weights) : N := N.of_nat (length l).

Fixpoint sum (l : weights) : N :=
  match l with [] => 0 | (_, n) :: rest => n + sum rest end.

Definition same (a b : byte) : bool := to_N a =? to_N b.
Definition member (b : byte) (l : list byte) : bool := existsb (same b) l.

Fixpoint weight_of (b : byte) (l : weights) : N :=
  match l with [] => 0 | (a, n) :: rest => (if same b a then n else 0) + weight_of b rest end.

Definition byte_of (n : N) : byte := match of_N (n mod 256) with Some b => b | None => x00 end.
Definition all_bytes : list byte := map (fun n => byte_of (N.of_nat n)) (seq 0 256).

Lemma same_spec a b : reflect (a = b) (same a b).
Proof.
  unfold same. destruct (N.eqb_spec (to_N a) (to_N b)) as [E | E]; constructor; [| congruence].
  apply (f_equal of_N) in E. rewrite !of_to_N in E. congruence.
Qed.

Lemma member_spec b l : member b l = true <-> In b l.
Proof.
  unfold member. rewrite existsb_exists. split.
  - intros (a & H & E). destruct (same_spec b a); congruence.
  - intros H. exists b. destruct (same_spec b b); auto.
Qed.

Lemma to_byte_of n : to_N (byte_of n) = n mod 256.
Proof.
  unfold byte_of. destruct (of_N (n mod 256)) eqn:E; [now apply to_of_N |].
  apply of_N_None_iff in E. pose proof (N.mod_lt n 256). lia.
Qed.

Lemma all_bytes_complete b : In b all_bytes.
Proof. apply member_spec. destruct b; reflexivity. Qed.

Lemma all_bytes_distinct : NoDup all_bytes.
Proof.
  apply (NoDup_map_inv to_nat). change (map to_nat all_bytes) with (seq 0 256). apply seq_NoDup.
Qed.

Lemma at_most_256 l : NoDup (keys l) -> size l <= 256.
Proof.
  intros H. pose proof (NoDup_incl_length H (fun b _ => all_bytes_complete b)) as L.
  unfold keys, all_bytes in L. rewrite !map_length, seq_length in L. unfold size. lia.
Qed.

Lemma sum_app a b : sum (a ++ b) = sum a + sum b.
Proof. induction a as [| [] ? ?]; cbn [sum app]; lia. Qed.

Lemma weight_of_absent b l : ~ In b (keys l) -> weight_of b l = 0.
Proof.
  induction l as [| [a n] l IH]; cbn; [easy |].
  destruct (same_spec b a); intuition congruence.
Qed.
