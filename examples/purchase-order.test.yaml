# Run with: foureyes test examples/purchase-order.test.yaml
tests:
  - name: only the warehouse can see an order through
    step: create_order
    candidates: [alice]

  - name: bob's order could never be signed for
    step: create_order
    user: bob
    decision: deny
    reason: cannot-complete
    constraints: [creator-signs]

  - name: a clerk does not approve
    history: [create_order: alice]
    step: approve_order
    user: bob
    decision: deny
    reason: not-authorized

  - name: nobody pays for their own order
    history: [create_order: alice, approve_order: carol]
    step: create_payment
    user: alice
    decision: deny
    reason: violates-constraint
    constraints: [creator-does-not-pay]

  - name: the last manager is kept for approving the payment
    history: [create_order: alice, approve_order: carol]
    unavailable_users: [dave]
    step: create_payment
    candidates: [bob]

  - name: nothing is paid before it is approved
    history: [create_order: alice]
    step: create_payment
    user: bob
    decision: deny
    reason: not-ready
