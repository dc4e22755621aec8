;; Prints the names that Maxima does not take for plain symbols: variables with values, keywords, constants, aliases.
(do-symbols (symbol :maxima)
  (let ((name (symbol-name symbol)) (alias (get symbol 'alias)))
    (when (and (> (length name) 1) (char= (char name 0) #\$)
               (or (and (boundp symbol) (not (eq (symbol-value symbol) symbol)))
                   (and alias (string/= (subseq (symbol-name alias) 1) (subseq name 1)))
                   (get symbol 'nud) (get symbol 'led) (get symbol 'lbp) (get symbol 'sysconst)
                   (kindp symbol '$constant)))
      (format t "name ~a~%" (subseq (print-invert-case symbol) 1)))))
