; Quantified Boolean formulas in Δ, in cvc5's notation for relations.
;
; A quantifier ranges over the table {0, 1}. "Some x satisfies F" says that selecting by F leaves
; a row; "every x does" says that selecting by its negation leaves none. So Δ is PSPACE-hard.
(set-logic HO_ALL)
(set-option :produce-models true)
(set-option :incremental true)

(define-fun bit () (Relation Int) (set.insert (tuple 0) (set.singleton (tuple 1))))
(define-fun on ((row (Tuple Int))) Bool (= ((_ tuple.select 0) row) 1))

(declare-const w Int)
(assert (set.member (tuple w) bit))

; For every x there is a y with (w or x) and (x xor y). That holds only if w is 1.
(assert
  (set.is_empty
    (set.filter
      (lambda ((x (Tuple Int)))
        (set.is_empty
          (set.filter (lambda ((y (Tuple Int))) (and (or (= w 1) (on x)) (xor (on x) (on y))))
                      bit)))
      bit)))
(check-sat)
(get-value (w))

; The other order fails: no one y differs from every x. set.some and set.all say it more briefly.
(assert
  (set.some (lambda ((y (Tuple Int))) (set.all (lambda ((x (Tuple Int))) (xor (on x) (on y))) bit))
            bit))
(check-sat)
