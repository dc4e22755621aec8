if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'liouville'

syntax match liouvilleKeyword /\c^\s*\zs\(var\|assume\|adjoin\|integrate\|differentiate\|solve\|let\)\>\|∫/
syntax keyword liouvilleKeyword from to solving
syntax match liouvilleFunction /\a\@<!\(appellf1\|besselj\|bessely\|besseli\|besselk\|airyai\|airyaiprime\|airybi\|airybiprime\|elliptic_f\|elliptic_e\|elliptic_pi\|elliptic_k\|erf\|erfc\|erfi\|fresnels\|fresnelc\|exp\|log\|LambertW\|Ei\|li\|Si\|Ci\|Shi\|Chi\|expint\|uppergamma\|factorial\|binomial\|hyper\|hyp1f1\|hyp3f2\|cos\|cosh\|cot\|coth\|csc\|csch\|sec\|sech\|sin\|sinh\|tan\|tanh\|asin\|acos\|atan\|asinh\|acosh\|atanh\|acot\|asec\|acsc\|acoth\|asech\|acsch\|legendre\|chebyshevt\|chebyshevu\|gegenbauer\|jacobi\|hermite\|laguerre\|assoc_laguerre\|abs\|sign\|floor\|polylog\|sinc\|loggamma\|polygamma\|ln\|sqrt\|cbrt\|root\|max\|min\|Heaviside\|arcsin\|arccos\|arctan\|arcsinh\|arccosh\|arctanh\|arccot\|arcsec\|arccsc\|arccoth\|arcsech\|arccsch\)\a\@!/
syntax match liouvilleNumber /\<\d\+\(\.\d*\)\?/
syntax match liouvilleComment /^\s*#.*\|\s\zs#\(\s.*\|\a.*\|$\)/

highlight default link liouvilleKeyword Keyword
highlight default link liouvilleFunction Function
highlight default link liouvilleNumber Number
highlight default link liouvilleComment Comment
