# A purchase order, from its creation to the payment.
#
# Try asking who may do create_order, with no history:
#   alice is allowed.
#   bob is denied, though he is authorized and breaks no rule yet. Whoever creates an order must
#   sign for its goods, and only alice works in the warehouse: the order could never be finished.
name: purchase-order
description: Order goods, receive them and pay for them.

roles:
  manager: {inherits: [clerk]}

users:
  alice: {roles: [clerk, warehouse]}
  bob: {roles: [clerk]}
  carol: {roles: [manager]}
  dave: {roles: [manager]}

steps:
  create_order: {title: Create the purchase order, roles: [clerk]}
  approve_order: {title: Approve the purchase order, roles: [manager], after: [create_order]}
  sign_grn: {title: Sign the goods received note, roles: [warehouse], after: [approve_order]}
  create_payment: {title: Create the payment, roles: [clerk], after: [approve_order]}
  countersign_grn: {title: Countersign the goods received note, roles: [manager], after: [sign_grn]}
  approve_payment:
    title: Approve the payment
    roles: [manager]
    after: [countersign_grn, create_payment]

constraints:
  - id: no-self-approval
    description: Nobody approves their own order
    separate: [create_order, approve_order]
  - id: creator-signs
    description: Whoever creates an order signs for its goods
    bind: [create_order, sign_grn]
  - id: two-signatures
    description: A second person countersigns for the goods
    separate: [sign_grn, countersign_grn]
  - id: creator-does-not-pay
    description: Nobody pays for their own order
    separate: [create_order, create_payment]
  - id: no-self-approved-payment
    description: Nobody approves their own payment
    separate: [create_payment, approve_payment]
