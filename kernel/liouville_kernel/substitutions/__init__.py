"""Every change of variable, on trees and on fields."""
