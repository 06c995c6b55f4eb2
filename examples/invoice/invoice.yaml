# The people and the rules of invoice.bpmn. Its lanes are the roles, and its user tasks the steps.
#
#   foureyes import invoice.yaml
#   foureyes check invoice.yaml approve_invoice bob --done enter_invoice=bob       # self-approval
#   foureyes check invoice.yaml approve_invoice carol --done enter_invoice=alice   # look-ahead
name: invoice
bpmn: invoice.bpmn
users:
  alice: {roles: [clerk]}
  bob: {roles: [clerk, approver]}
  carol: {roles: [approver, treasurer]}
  dave: {roles: [approver]}
  erin: {roles: [accountant]}
constraints:
  - id: no-self-approval
    description: Nobody approves an invoice that they entered
    separate: [enter_invoice, approve_invoice]
  - id: same-clerk
    description: The clerk who entered an invoice corrects it
    bind: [enter_invoice, correct_invoice]
  # Only carol can release a payment. So she may not approve, though that breaks no rule yet.
  - id: four-eyes-on-payment
    description: Approving, preparing and releasing a payment takes three people
    separate: [approve_invoice, prepare_payment, release_payment]
