(set-logic ALL)(set-option :produce-unsat-cores true)(declare-fun f (Int) Real)(declare-const x Int)
(define-fun g ((a Int)) Bool (> (mod a 3) 1))(push 1)
(assert (! (let ((y (f x))) (ite (g x) (< y 0.5) (distinct x 2 (abs x)))) :named n))
(minimize x)(check-sat)(get-model)(get-value (x))(pop 1)(check-sat-assuming (false))(get-unsat-core)
