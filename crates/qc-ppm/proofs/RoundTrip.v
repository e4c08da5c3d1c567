(* The round trip through the wide coder, for any model that gives valid frequencies. *)

From Coq Require Import Strings.Byte.
From Ppm Require Import Weights Coder CoderSteps Bits.

(* Every byte is possible, and together they fit the total. *)
Definition valid (frequencies : weights) : Prop :=
  (forall b, In b (keys frequencies)) /\ Forall (fun entry => 0 < snd entry) frequencies /\ sum frequencies <= TOTAL.

(* Intervals lie end to end from [start], in the order of the list. *)
Fixpoint interval_of (b : byte) (l : weights) (start : N) : N * N :=
  match l with
  | [] => (start, 0)
  | (a, width) :: rest => if same b a then (start, width) else interval_of b rest (start + width)
  end.

Fixpoint byte_at (point : N) (l : weights) (start : N) : option (byte * N * N) :=
  match l with
  | [] => None
  | (a, width) :: rest => if point <? start + width then Some (a, start, width) else byte_at point rest (start + width)
  end.

Lemma interval_of_spec b l : In b (keys l) -> Forall (fun entry => 0 < snd entry) l ->
  forall from start width, interval_of b l from = (start, width) ->
  0 < width /\ from <= start /\ start + width <= from + sum l /\
  forall point, start <= point < start + width -> byte_at point l from = Some (b, start, width).
Proof.
  intros Present F. induction F as [| [a n] l Positive _ IH]; [easy |].
  intros from start width. cbn in *. destruct (same_spec b a) as [-> | Other]; intros E.
  - injection E as <- <-. repeat split; try lia. intros point ?. destruct (N.ltb_spec point (from + n)); auto; lia.
  - apply IH in E as (? & ? & ? & Found); [| intuition congruence]. repeat split; try lia.
    intros point ?. destruct (N.ltb_spec point (from + n)); auto; lia.
Qed.

Section AnyModel.
  Context {state : Type} (predict : state -> weights) (learn : state -> byte -> state).

  Fixpoint encode_from (s : state) (e : encoder) (data : list byte) : encoder :=
    match data with
    | [] => e
    | b :: rest =>
        let (start, width) := interval_of b (predict s) 0 in encode_from (learn s b) (encode_step e start width) rest
    end.

  Fixpoint decode_from (stream : nat -> N) (s : state) (d : decoder) (count : nat) : option (list byte) :=
    match count with
    | O => Some []
    | S count =>
        match byte_at (peek d) (predict s) 0 with
        | None => None
        | Some (b, start, width) =>
            option_map (cons b) (decode_from stream (learn s b) (consume stream d start width) count)
        end
    end.

  Definition encode (s : state) (data : list byte) : list byte := pack (finish (encode_from s new_encoder data)).

  Definition decode (s : state) (code : list byte) (count : nat) : option (list byte) :=
    decode_from (unpack code) s (new_decoder (unpack code)) count.

  Definition always_valid (s : state) : Prop := forall history, valid (predict (fold_left learn history s)).

  Lemma decode_follows data : forall s e, always_valid s -> invariant e ->
    invariant (encode_from s e data) /\
    forall stream, is_stream stream -> lies_in stream (encode_from s e data) ->
      lies_in stream e /\ decode_from stream s (mirror stream e) (length data) = Some data.
  Proof.
    induction data as [| b rest IH]; intros s e Valid I; cbn [encode_from decode_from length]; [tauto |].
    destruct (Valid []) as (Present & Positive & Fit). cbn [fold_left] in *.
    destruct (interval_of b (predict s) 0) as [start width] eqn:E.
    apply interval_of_spec in E as (? & _ & ? & Found); auto.
    assert (is_interval start width) as V by (split; lia).
    destruct (IH (learn s b) _ (fun history => Valid (b :: history)) (step_invariant _ _ _ I V)) as [Final Rest].
    split; [exact Final |]. intros stream Stream Lies. destruct (Rest _ Stream Lies) as [Next Decoded].
    destruct (step_undone _ _ _ _ Stream I V Next) as (Here & Peeked & Consumed).
    now rewrite (Found _ Peeked), Consumed, Decoded.
  Qed.

  Lemma decode_encode s data : always_valid s -> decode s (encode s data) (length data) = Some data.
  Proof.
    intros Valid. destruct (decode_follows data s _ Valid new_invariant) as [Final Follows].
    destruct (finish_spec _ Final) as [Words Lies]. unfold decode. rewrite new_mirror.
    apply Follows; [exact (unpack_below _) |]. apply Lies, unpack_pack, Words.
  Qed.
End AnyModel.
