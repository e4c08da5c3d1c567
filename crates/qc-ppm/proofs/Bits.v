(* From words to bytes, and from a length and bytes to one string of bits. *)

From Coq Require Import ZArith Strings.Byte.
From Ppm Require Import Weights Coder.

Ltac Zify.zify_post_hook ::= Z.to_euclidean_division_equations.

Definition word_bytes (w : N) : list byte :=
  [byte_of (w / 256 / 256 / 256); byte_of (w / 256 / 256); byte_of (w / 256); byte_of w].

(* Drops trailing zeros. *)
Fixpoint trim (code : list byte) : list byte :=
  match code with
  | [] => []
  | b :: rest => match trim rest with [] => if same b x00 then [] else [b] | kept => b :: kept end
  end.

Definition pack (ws : list N) : list byte := trim (flat_map word_bytes ws).

(* Word number [i], with zeros past the end. *)
Definition unpack (code : list byte) (i : nat) : N :=
  let digit k := to_N (nth (k + 4 * i) code x00) in
  ((digit 0%nat * 256 + digit 1%nat) * 256 + digit 2%nat) * 256 + digit 3%nat.

Lemma nth_trim code i : nth i (trim code) x00 = nth i code x00.
Proof.
  revert i. induction code as [| b rest IH]; [easy |]. intros i. cbn [trim].
  destruct (trim rest), (same_spec b x00), i as [| i]; cbn [nth]; rewrite <- ?IH; auto; now destruct i.
Qed.

Lemma unpack_below code i : unpack code i < WORD.
Proof.
  unfold unpack. pose proof (fun k => to_N_bounded (nth (k + 4 * i) code x00)) as H.
  generalize (H 0%nat) (H 1%nat) (H 2%nat) (H 3%nat). lia.
Qed.

Lemma unpack_pack ws : Forall (fun w => w < WORD) ws -> forall i, unpack (pack ws) i = nth i ws 0.
Proof.
  intros F i. unfold unpack, pack. rewrite !nth_trim. revert i.
  induction F as [| w ws Hw _ IH]; intros [| i]; try reflexivity.
  - cbn [flat_map word_bytes app nth plus mult]. rewrite !to_byte_of. lia.
  - replace (4 * S i)%nat with (4 + 4 * i)%nat by lia. apply IH.
Qed.

(* A number that shows where it ends: each digit but the leading 1 follows a [true]. *)
Fixpoint write_number (p : positive) : list bool :=
  match p with
  | xH => [false]
  | xO p => true :: false :: write_number p
  | xI p => true :: true :: write_number p
  end.

Fixpoint read_number (bits : list bool) : positive * list bool :=
  match bits with
  | true :: digit :: rest => let (p, rest) := read_number rest in (if digit then xI p else xO p, rest)
  | _ => (xH, tl bits)
  end.

Definition byte_bits (b : byte) : list bool :=
  let '(b0, (b1, (b2, (b3, (b4, (b5, (b6, b7))))))) := to_bits b in [b7; b6; b5; b4; b3; b2; b1; b0].

Fixpoint read_bytes (bits : list bool) : list byte :=
  match bits with
  | b7 :: b6 :: b5 :: b4 :: b3 :: b2 :: b1 :: b0 :: rest =>
      of_bits (b0, (b1, (b2, (b3, (b4, (b5, (b6, b7))))))) :: read_bytes rest
  | _ => []
  end.

Definition frame (count : nat) (code : list byte) : list bool :=
  write_number (Pos.of_succ_nat count) ++ flat_map byte_bits code.

Definition unframe (bits : list bool) : nat * list byte :=
  let (p, rest) := read_number bits in (pred (Pos.to_nat p), read_bytes rest).

Lemma unframe_frame count code : unframe (frame count code) = (count, code).
Proof.
  assert (forall p rest, read_number (write_number p ++ rest) = (p, rest)) as Number.
  { induction p; intros; cbn; rewrite ?IHp; easy. }
  unfold unframe, frame. rewrite Number, SuccNat2Pos.id_succ. f_equal.
  induction code as [| b code IH]; [easy |]. rewrite <- IH at 2. now destruct b.
Qed.

Lemma frame_length count code :
  N.of_nat (length (frame count code)) = 2 * N.log2 (N.of_nat count + 1) + 1 + 8 * N.of_nat (length code).
Proof.
  assert (forall p, N.of_nat (length (write_number p)) = 2 * N.log2 (N.pos p) + 1) as Number.
  { induction p; cbn [write_number length]; [| | easy].
    - change (N.pos p~1) with (2 * N.pos p + 1). rewrite N.log2_succ_double; lia.
    - change (N.pos p~0) with (2 * N.pos p). rewrite N.log2_double; lia. }
  assert (length (flat_map byte_bits code) = 8 * length code)%nat as Bytes.
  { induction code as [| b code IH]; [easy |]. cbn [flat_map length]. rewrite app_length, IH.
    replace (length (byte_bits b)) with 8%nat by now destruct b. lia. }
  unfold frame. rewrite app_length, Bytes, Nat2N.inj_add, Number.
  replace (N.pos (Pos.of_succ_nat count)) with (N.of_nat count + 1); lia.
Qed.
