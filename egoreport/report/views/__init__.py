"""What the templates are told: each fact of the appendix, decided once.

A view holds facts and numbers as they are printed. The sentences are in ``templates/``.
"""
