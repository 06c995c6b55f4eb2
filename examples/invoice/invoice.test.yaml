# Run with: foureyes test examples/invoice/invoice.test.yaml
tests:
  - name: nobody approves an invoice that they entered
    history: [enter_invoice: bob]
    step: approve_invoice
    user: bob
    decision: deny
    reason: violates-constraint
    constraints: [no-self-approval]

  - name: the only treasurer is kept for the release
    history: [enter_invoice: alice]
    step: approve_invoice
    user: carol
    decision: deny
    reason: cannot-complete
    constraints: [four-eyes-on-payment]

  - name: the same clerk corrects the invoice
    history: [enter_invoice: alice, approve_invoice: dave]
    step: correct_invoice
    candidates: [alice]
